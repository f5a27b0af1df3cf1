#include "render/draw/draw.h"

#include "base/settings/settings.h"
#include "render/draw/pass.h"
#include "render/draw/query.h"
#include "render/draw/steps.h"

enum {
    /* Submitting lets the GPU start, but ends the pass. Between passes it is nearly free. */
    DRAWS_TO_SUBMIT_BETWEEN_PASSES = 256,
    DRAWS_TO_SUBMIT_IN_A_PASS = 2048,
};

/* ---- Catching up with what other commands did ---- */

static void forget_bindings(struct draw_context *draw)
{
    memset(&draw->setup.bound, 0, sizeof(draw->setup.bound));
    /* A uniform page may be released with its batch, so a new batch needs new blocks too. */
    draw->state.dirty |= DIRTY_BLOCKS | DIRTY_PIPELINE | DIRTY_PASS | DIRTY_UNIFORM_SET | DIRTY_SETS | DIRTY_DYNAMIC |
                         DIRTY_VERTEX_BUFFERS | DIRTY_INDEX_BUFFER | DIRTY_QUERIES;
    textures_outdate(draw);
    if (draw->descriptor_generation == draw->descriptors->generation)
        return;
    draw->descriptor_generation = draw->descriptors->generation;
    memset(draw->setup.sets, 0, sizeof(draw->setup.sets));
    for (size_t i = 0; i < MAX_SAMPLERS; i++)
        draw->textures.resolved[i].sampler = VK_NULL_HANDLE;
}

static void take_invalidations(struct draw_context *draw)
{
    uint32_t invalidated = draw->batches->invalidated;

    draw->batches->invalidated = 0;
    if (invalidated & INVALID_BINDINGS)
        forget_bindings(draw);
    if (invalidated & INVALID_TEXTURES)
        textures_outdate(draw);
    draw->state.dirty |=
        (invalidated & INVALID_RENDERING ? DIRTY_PASS : 0) | (invalidated & INVALID_COUNTING ? DIRTY_QUERIES : 0);
}

/* ---- The steps ---- */

static void set_primitive_type(struct draw_context *draw, D3DPRIMITIVETYPE type)
{
    draw->state.primitive_type = type;
    draw->state.dirty |= DIRTY_DYNAMIC | DIRTY_INPUT | DIRTY_PIPELINE;
}

/* Point sizes and sprites apply to the points of a fill mode too. */
static void update_points(struct draw_context *draw)
{
    struct draw_state *state = &draw->state;
    bool points =
        state->primitive_type == D3DPT_POINTLIST ||
        (state->primitive_type >= D3DPT_TRIANGLELIST && state->shader.render_states[D3DRS_FILLMODE] == D3DFILL_POINT);

    if (points != state->shader.points) {
        state->shader.points = points;
        state->dirty |= program_dirty_for(&state->shader, STATE_BINDINGS, 0);
    }
}

static bool choose_program(struct draw_context *draw, enum shader_stage stage)
{
    static const uint32_t outdated[] = {
        [SHADER_VERTEX] = DIRTY_VERTEX_CONSTANTS | DIRTY_VERTEX_STATE | DIRTY_INPUT,
        [SHADER_PIXEL] = DIRTY_PIXEL_CONSTANTS | DIRTY_PIXEL_STATE | DIRTY_OUTPUT,
    };
    struct variant *variant = draw->setup.key.variants[stage];
    const struct input_conversions *conversions = &draw->state.layout->conversions;
    struct program_key key;
    const struct shader *shader = program_select(&draw->state.shader, stage, &key);

    if (stage != SHADER_VERTEX || LIKELY(!conversions->count))
        conversions = NULL;
    if (variant && variant->shader == shader && variant_matches(variant, &key, conversions))
        return true;
    variant = pipelines_get_variant(draw->pipelines, stage, shader ? draw->state.shaders[stage] : NULL, &key,
                                    conversions, setup_is_plain(&draw->setup));
    if (variant) {
        draw->setup.key.variants[stage] = variant;
        draw->state.dirty |= outdated[stage] | DIRTY_PIPELINE | DIRTY_TEXTURES | DIRTY_UNIFORM_SET;
    }
    return variant != NULL;
}

static bool choose_vertex_program(struct draw_context *draw)
{
    return choose_program(draw, SHADER_VERTEX);
}

static bool choose_pixel_program(struct draw_context *draw)
{
    return choose_program(draw, SHADER_PIXEL);
}

static uint32_t raster_mode(const struct draw_context *draw)
{
    const VkPhysicalDeviceFeatures *features = &draw->device->adapter->features;
    const uint32_t *states = draw->state.shader.render_states;
    uint32_t mode = 0;

    if (features->fillModeNonSolid && states[D3DRS_FILLMODE] == D3DFILL_WIREFRAME)
        mode = RASTER_LINES;
    if (features->fillModeNonSolid && states[D3DRS_FILLMODE] == D3DFILL_POINT)
        mode = RASTER_POINTS;
    /* Pretransformed vertices are clipped to the depth range only while depth is tested. */
    if (features->depthClamp && draw->state.layout->pretransformed &&
        !(states[D3DRS_ZENABLE] && draw->state.depth_stencil.image))
        mode |= RASTER_DEPTH_CLAMP;
    return mode;
}

static bool bind_pipeline(struct draw_context *draw)
{
    struct draw_setup *setup = &draw->setup;
    VkPipeline handle;

    setup->key.raster_mode = raster_mode(draw);
    setup->key.is_plain = setup->key.variants[SHADER_PIXEL]->plain_library && setup_is_plain(setup);
    if (!setup->pipeline || !bytes_equal(&setup->pipeline->key, &setup->key, sizeof(setup->key)))
        setup->pipeline = pipelines_get(draw->pipelines, &setup->key);
    handle = setup->pipeline ? pipelines_best_handle(draw->pipelines, setup->pipeline, setup->tunings) : VK_NULL_HANDLE;
    if (handle && handle != setup->bound.pipeline) {
        draw->fn->vkCmdBindPipeline(draw->batches->main.commands, VK_PIPELINE_BIND_POINT_GRAPHICS, handle);
        setup->bound.pipeline = handle;
    }
    return handle != VK_NULL_HANDLE;
}

/* One command for each run of sets that changed. A set of blocks counts as changed when its offsets have. */
static void bind_sets(struct draw_context *draw)
{
    /* How many dynamic offsets come before each set. */
    static const uint8_t offset_counts[SET_COUNT + 1] = {0, PROGRAM_STAGE_BLOCKS, PROGRAM_STAGE_BLOCKS, BLOCK_COUNT,
                                                         BLOCK_COUNT};
    struct draw_setup *setup = &draw->setup;
    VkPipelineLayout layout =
        descriptor_layouts_for(&draw->descriptors->layouts, setup->key.variants[SHADER_PIXEL]->program);

    /* Layouts differ in the pixel samplers, which unbinds that set and the later ones. */
    if (layout != setup->bound.layout) {
        setup->bound.layout = layout;
        for (size_t set = SET_PIXEL_SAMPLERS; set < SET_COUNT; set++)
            setup->bound.sets[set] = VK_NULL_HANDLE;
    }
    for (uint32_t first = 0, end; first < SET_COUNT; first = end + 1) {
        for (end = first; end < SET_COUNT && setup->sets[end] && setup->sets[end] != setup->bound.sets[end]; end++)
            setup->bound.sets[end] = setup->sets[end];
        if (end > first)
            draw->fn->vkCmdBindDescriptorSets(draw->batches->main.commands, VK_PIPELINE_BIND_POINT_GRAPHICS, layout,
                                              first, end - first, &setup->sets[first],
                                              offset_counts[end] - offset_counts[first],
                                              &setup->block_offsets[offset_counts[first]]);
    }
}

/* ---- Before a draw ---- */

/* Runs `step` if any of `bits` is dirty. A step that fails stays dirty. */
static inline bool redo(struct draw_context *draw, uint32_t bits, bool (*step)(struct draw_context *))
{
    if (!(draw->state.dirty & bits))
        return true;
    draw->state.dirty &= ~bits;
    if (LIKELY(step(draw)))
        return true;
    draw->state.dirty |= bits;
    return false;
}

static inline bool take_dirty(struct draw_context *draw, uint32_t bits)
{
    uint32_t dirty = draw->state.dirty;

    draw->state.dirty = dirty & ~bits;
    return dirty & bits;
}

static void submit_if_due(struct draw_context *draw)
{
    struct vk_batches *batches = draw->batches;
    uint32_t most_draws = batches->is_rendering ? DRAWS_TO_SUBMIT_IN_A_PASS : DRAWS_TO_SUBMIT_BETWEEN_PASSES;

    if (descriptors_are_full(draw->descriptors))
        descriptors_trim(draw->descriptors);
    else if (batches->draw_count >= most_draws || vk_batch_is_full(batches))
        vk_batch_submit(batches);
}

/* Always true, so that it can stand between two steps. */
static inline bool catch_up(struct draw_context *draw)
{
    if (draw->batches->invalidated)
        take_invalidations(draw);
    return true;
}

/* The steps that may end the pass or blit, and so come before any that binds. */
static bool prepare_pass(struct draw_context *draw)
{
    if (draw->state.dirty & DIRTY_ATTACHMENTS)
        pass_choose_attachments(draw);
    submit_if_due(draw);
    catch_up(draw);
    if (!draw->batches->is_recording || !draw->state.layout)
        return false;
    if (draw->state.dirty & DIRTY_PIPELINE)
        update_points(draw);
    if (take_dirty(draw, DIRTY_TUNING)) {
        for (size_t stage = 0; stage < SHADER_STAGE_COUNT; stage++)
            program_get_tuning(&draw->state.shader, stage, &draw->setup.tunings[stage]);
        draw->state.dirty |= DIRTY_PIPELINE;
    }
    return redo(draw, DIRTY_VERTEX_KEY, choose_vertex_program) && redo(draw, DIRTY_PIXEL_KEY, choose_pixel_program) &&
           redo(draw, DIRTY_INPUT, vertex_input_choose) && redo(draw, DIRTY_TEXTURES, textures_prepare) &&
           redo(draw, DIRTY_OUTPUT, blend_state_choose) && catch_up(draw) &&
           redo(draw, DIRTY_PASS, pass_open_for_draw) && catch_up(draw);
}

static bool bind_state(struct draw_context *draw)
{
    if (!redo(draw, DIRTY_PIPELINE, bind_pipeline))
        return false;
    if (take_dirty(draw, DIRTY_DYNAMIC))
        dynamic_state_bind(draw);
    if (take_dirty(draw, DIRTY_VERTEX_BUFFERS))
        vertex_input_bind_streams(draw);
    if (take_dirty(draw, DIRTY_QUERIES))
        queries_resume(draw);
    return true;
}

/* Makes ready to record a draw. False if it must be dropped. */
static bool prepare(struct draw_context *draw, D3DPRIMITIVETYPE type, bool indexed)
{
    /* Most draws differ from the last in their constants at most. */
    const uint32_t quick = DIRTY_BLOCKS | DIRTY_INDEX_BUFFER;
    struct draw_state *state = &draw->state;

    if (UNLIKELY(type != state->primitive_type))
        set_primitive_type(draw, type);
    if (((state->dirty & ~quick) | draw->batches->invalidated) ||
        draw->batches->draw_count >= DRAWS_TO_SUBMIT_IN_A_PASS) {
        if (!prepare_pass(draw) || !bind_state(draw))
            return false;
    }
    if (indexed && !redo(draw, DIRTY_INDEX_BUFFER, vertex_input_bind_indices))
        return false;
    if ((state->dirty & DIRTY_BLOCKS) && !uniforms_write(draw, state->dirty & DIRTY_BLOCKS))
        return false;
    if (!redo(draw, DIRTY_UNIFORM_SET, uniforms_choose_sets))
        return false;
    if (take_dirty(draw, DIRTY_BLOCKS | DIRTY_SETS))
        bind_sets(draw);
    assert(draw->batches->is_rendering && !(draw->batches->invalidated & ~INVALID_TEXTURES));
    draw->batches->draw_count++;
    return true;
}

void draw_vertices(struct draw_context *draw, D3DPRIMITIVETYPE type, uint32_t first, uint32_t count)
{
    if (prepare(draw, type, false))
        draw->fn->vkCmdDraw(draw->batches->main.commands, count, 1, first, 0);
}

void draw_indexed(struct draw_context *draw, D3DPRIMITIVETYPE type, uint32_t first, uint32_t count, int32_t base_vertex)
{
    const struct draw_setup *setup = &draw->setup;

    if (!prepare(draw, type, true) || first >= setup->index_limit)
        return;
    draw->fn->vkCmdDrawIndexed(draw->batches->main.commands, MIN(count, setup->index_limit - first),
                               setup->key.input->state.instanced ? state_instance_count(&draw->state) : 1,
                               setup->index_base + first, base_vertex, 0);
}

/* ---- Lifetimes ---- */

void draw_forget_shader(struct draw_context *draw, const struct render_shader *shader)
{
    for (size_t stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
        struct variant **variant = &draw->setup.key.variants[stage];

        assert(draw->state.shaders[stage] != shader);
        if (*variant && (*variant)->owner == shader) {
            *variant = NULL;
            draw->state.dirty |= DIRTY_VERTEX_KEY | DIRTY_PIXEL_KEY;
        }
    }
    draw->setup.pipeline = NULL;
    draw->state.dirty |= DIRTY_PIPELINE;
}

/* Their GPUs have a multiplication in which 0 times anything is 0, and these drivers use it for a guarded product. */
static bool guards_are_free(VkDriverId driver)
{
    return driver == VK_DRIVER_ID_MESA_RADV || driver == VK_DRIVER_ID_MESA_NVK;
}

bool draw_context_init(struct draw_context *draw, const struct render_adapter *adapter, struct pipelines *pipelines,
                       struct transfer *transfer)
{
    struct vk_device *device = transfer->device;

    draw->device = device;
    draw->fn = &device->fn;
    draw->adapter = adapter;
    draw->batches = transfer->batches;
    draw->descriptors = transfer->blitter.descriptors;
    draw->pipelines = pipelines;
    draw->transfer = transfer;
    draw->state.shader.trims_guards =
        !settings_get()->guard_all_products && !guards_are_free(device->adapter->properties12.driverID);
    draw->settings = settings_get();
    draw->state.shader.shades_samples = draw->settings->sample_shading && device->adapter->features.sampleRateShading;
    draw->uniform_alignment = (uint32_t)MAX(device->adapter->properties.limits.minUniformBufferOffsetAlignment, 16u);
    draw->state.dirty = DIRTY_VERTEX_KEY | DIRTY_PIXEL_KEY | DIRTY_TUNING | DIRTY_ATTACHMENTS;
    list_init(&draw->open_queries);

    draw->zeros = vk_slice_create(device, VK_BUFFER_ALIGNMENT, VK_MEMORY_STREAMING);
    if (draw->zeros)
        memset(draw->zeros->memory.mapped, 0, VK_BUFFER_ALIGNMENT);
    return draw->zeros != NULL;
}

void draw_context_destroy(struct draw_context *draw)
{
    for (size_t i = 0; i < ARRAY_COUNT(draw->textures.blanks); i++)
        gpu_image_destroy(draw->device, draw->textures.blanks[i]);
    vk_slice_destroy(draw->device, draw->setup.uniforms.page);
    vk_slice_destroy(draw->device, draw->zeros);
}
