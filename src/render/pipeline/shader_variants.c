/* Shaders, and the programs that are made of them and of fixed function. */
#include "render/frontend/frontend.h"

static void compile_general(struct render *render, struct job *job)
{
    struct variant *variant = CONTAINER_OF(job, struct variant, general_job);
    struct pipeline_key part = {0};

    part.variants[variant->stage] = variant;
    variant->libraries[0] = pipeline_compile(render, &part, NULL);
}

static void compile_variant(struct render *render, struct variant *variant, bool plain)
{
    static const struct program_tuning nothing[SHADER_STAGE_COUNT];
    struct program *program = program_create(variant->stage, variant->shader, &variant->key);
    VkShaderModuleCreateInfo module = {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO};

    if (!program) {
        log_error("out of memory for a shader's translation");
        return;
    }
    module.codeSize = program->spirv_size;
    module.pCode = program->spirv;
    if (!RENDER_CREATE(render, vkCreateShaderModule, &module, &variant->module)) {
        program_destroy(program);
        return;
    }
    variant->program = program;
    if (!render->device->has_pipeline_library)
        return;
    if (plain && variant->stage == SHADER_PIXEL) {
        variant->plain_library =
            pipeline_compile(render, &(struct pipeline_key){.variants[SHADER_PIXEL] = variant}, nothing);
        compiler_queue(&render->compiler, &variant->general_job, JOB_OPTIONAL, compile_general);
    } else {
        compile_general(render, &variant->general_job);
    }
}

static void compile_likely(struct render *render, struct job *job)
{
    compile_variant(render, CONTAINER_OF(job, struct variant, job), true);
}

static struct variant *variant_create(enum shader_stage stage, const struct shader *shader,
                                      const struct program_key *key)
{
    struct variant *variant = calloc(1, sizeof(*variant));

    if (variant) {
        variant->key = *key;
        variant->stage = stage;
        variant->shader = shader;
        list_init(&variant->pipelines);
    }
    return variant;
}

static void release_variant(struct render *render, struct garbage *garbage)
{
    struct variant *variant = CONTAINER_OF(garbage, struct variant, garbage);

    compiler_withdraw(&render->compiler, &variant->job);
    compiler_withdraw(&render->compiler, &variant->general_job);
    render->fn->vkDestroyPipeline(render->handle, variant->plain_library, NULL);
    for (size_t i = 0; i < RASTER_MODE_COUNT; i++)
        render->fn->vkDestroyPipeline(render->handle, variant->libraries[i], NULL);
    render->fn->vkDestroyShaderModule(render->handle, variant->module, NULL);
    if (variant->program)
        program_destroy(variant->program);
    free(variant);
}

/* Garbage is released newest first: the pipelines, then the variant, then its shader. */
static void retire_variant(void *value, void *context)
{
    struct variant *variant = value;
    struct render *render = context;

    if (render->setup.key.variants[variant->stage] == variant) {
        render->setup.key.variants[variant->stage] = NULL;
        render->state.dirty |= DIRTY_VERTEX_KEY | DIRTY_PIXEL_KEY;
    }
    batch_defer(render, &variant->garbage, release_variant);
    pipelines_retire_users(render, variant);
}

void pipelines_retire_fixed_function(struct render *render)
{
    for (size_t stage = 0; stage < SHADER_STAGE_COUNT; stage++)
        hash_map_clear(&render->pipelines.fixed_function[stage], retire_variant, render);
}

static struct variant *fixed_function_variant(struct render *render, enum shader_stage stage,
                                              const struct program_key *key)
{
    struct hash_map *map = &render->pipelines.fixed_function[stage];
    struct variant *variant = hash_map_find(map, key, sizeof(*key));

    if (variant)
        return variant;
    variant = variant_create(stage, NULL, key);
    if (variant && hash_map_insert(map, &variant->key, sizeof(*key), variant))
        return variant;
    free(variant);
    return NULL;
}

static struct variant *shader_variant(struct render_shader *shader, enum shader_stage stage,
                                      const struct program_key *key)
{
    struct variant **link = &shader->variants;

    while (*link && !bytes_equal(&(*link)->key, key, sizeof(*key)))
        link = &(*link)->next;
    if (!*link)
        *link = variant_create(stage, shader->shader, key);
    return *link;
}

struct variant *variant_choose(struct render *render, enum shader_stage stage)
{
    struct variant *variant = render->setup.key.variants[stage];
    struct program_key key;
    const struct shader *shader = program_select(&render->state.shader, stage, &key);

    if (variant && variant->shader == shader && bytes_equal(&variant->key, &key, sizeof(key)))
        return variant;
    variant = shader ? shader_variant(render->state.shaders[stage], stage, &key)
                     : fixed_function_variant(render, stage, &key);
    if (!variant)
        return NULL;
    /* If the background has not come to it yet, it is quicker to do it here than to wait. */
    compiler_withdraw(&render->compiler, &variant->job);
    if (!variant->program)
        compile_variant(render, variant, setup_is_plain(&render->setup));
    return variant->program ? variant : NULL;
}

struct render_shader *render_shader_create(struct render *render, struct shader *shader)
{
    struct render_shader *created = calloc(1, sizeof(*created));
    struct program_key key;

    if (!created) {
        shader_destroy(shader);
        return NULL;
    }
    created->shader = shader;
    program_guess_key(shader, &key);
    created->variants = variant_create(shader_stage_of(shader), shader, &key);
    if (created->variants)
        compiler_queue(&render->compiler, &created->variants->job, JOB_NEEDED, compile_likely);
    return created;
}

static void release_shader(struct render *render, struct garbage *garbage)
{
    struct render_shader *shader = CONTAINER_OF(garbage, struct render_shader, object.garbage);

    shader_destroy(shader->shader);
    free(shader);
}

static void retire_shader(struct render *render, struct render_object *object)
{
    struct render_shader *shader = CONTAINER_OF(object, struct render_shader, object);

    batch_defer(render, &object->garbage, release_shader);
    for (struct variant *variant = shader->variants; variant; variant = variant->next)
        retire_variant(variant, render);
}

void render_shader_destroy(struct render *render, struct render_shader *shader)
{
    render_object_destroy(render, &shader->object, retire_shader);
}
