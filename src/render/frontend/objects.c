/* Creating and destroying images, vertex layouts and shaders. */
#include "render/backend.h"
#include "render/draw/pass.h"
#include "render/frontend/submission.h"

#include <stdlib.h>

enum {
    /* A guess at what the driver keeps for a shader's pipelines. */
    SHADER_BYTES = 64 << 10,
};

/* ---- Images ---- */

static void destroy_unused_image(struct vk_device *device, struct render_object *object)
{
    image_destroy_unused(device, CONTAINER_OF(object, struct render_image, object));
}

static void retire_image(struct backend *backend, struct render_object *object)
{
    struct render_image *image = CONTAINER_OF(object, struct render_image, object);

    pass_forget_image(&backend->draw, image);
    image_retire(&backend->transfer, image);
}

struct render_image *render_image_create(struct render *render, const struct render_image_desc *desc,
                                         enum render_placement placement)
{
    static const struct render_object_class class = {destroy_unused_image, .retire = retire_image};
    struct frontend *frontend = frontend_of(render);
    struct render_image *image =
        image_create(frontend->device, frontend->adapter, desc,
                     placement == PLACE_WITHIN_BUDGET ? VK_CLAIM_WITHIN_BUDGET : VK_CLAIM_RESOURCE);

    if (image)
        image->object = (struct render_object){.class = &class,
                                               .bytes = sizeof(*image) + (image->gpu ? image->gpu->memory.size : 0)};
    return image;
}

void render_image_destroy(struct render *render, struct render_image *image)
{
    frontend_destroy_object(frontend_of(render), &image->object);
}

/* ---- Vertex layouts ---- */

static void destroy_unused_layout(struct vk_device *device, struct render_object *object)
{
    free(CONTAINER_OF(object, struct render_layout, object));
}

static void retire_layout(struct backend *backend, struct render_object *object)
{
    assert(backend->draw.state.layout != CONTAINER_OF(object, struct render_layout, object));
    destroy_unused_layout(NULL, object);
}

struct render_layout *render_layout_create(struct render *render, const struct vertex_layout *layout)
{
    static const struct render_object_class class = {destroy_unused_layout, .retire = retire_layout};
    struct render_layout *created = calloc(1, sizeof(*created));

    if (!created)
        return NULL;
    created->object = (struct render_object){.class = &class, .bytes = sizeof(*created)};
    created->layout = *layout;
    vertex_layout_index(created, frontend_of(render)->builder->converted_types);
    return created;
}

void render_layout_destroy(struct render *render, struct render_layout *layout)
{
    frontend_destroy_object(frontend_of(render), &layout->object);
}

/* ---- Shaders ---- */

/* It has only the variant that was guessed at its creation. */
static void destroy_unused_shader(struct vk_device *device, struct render_object *object)
{
    struct render_shader *shader = CONTAINER_OF(object, struct render_shader, object);

    if (shader->variants) {
        variant_cancel_jobs(shader->variants);
        variant_release(shader->variants);
    }
    shader_variants_release(shader);
}

static void retire_shader(struct backend *backend, struct render_object *object)
{
    struct render_shader *shader = CONTAINER_OF(object, struct render_shader, object);

    draw_forget_shader(&backend->draw, shader);
    pipelines_retire_shader(&backend->pipelines, shader);
}

struct render_shader *render_shader_create(struct render *render, struct shader *shader)
{
    static const struct render_object_class class = {destroy_unused_shader, .retire = retire_shader};
    struct render_shader *created = shader_variants_create(frontend_of(render)->builder, shader);

    if (created)
        created->object = (struct render_object){.class = &class, .bytes = SHADER_BYTES};
    return created;
}

void render_shader_destroy(struct render *render, struct render_shader *shader)
{
    frontend_destroy_object(frontend_of(render), &shader->object);
}
