#include "d3d9/resource/forced_samples.h"

#include "base/settings/settings.h"
#include "d3d9/resource/internal.h"
#include "d3d9/resource/support.h"

static void copy_whole(const struct image *image, struct render_image *from, struct render_image *to)
{
    const RECT whole = {0, 0, (LONG)image->desc.width, (LONG)image->desc.height};

    render_blit(image->device->render, &(struct render_blit){{from}, {to}, whole, whole});
}

void twin_resolve(struct image *image)
{
    if (LIKELY(image->twin.state != TWIN_NEWER))
        return;
    copy_whole(image, image->twin.gpu, image->gpu);
    image->twin.state = TWIN_EQUAL;
}

void twin_abandon(struct image *image)
{
    twin_resolve(image);
    image->twin.state = TWIN_STALE;
}

void twin_drop(struct image *image)
{
    if (image->twin.gpu)
        render_image_destroy(image->device->render, image->twin.gpu);
    image->twin = (struct twin){0};
}

/* A texture is drawn to so that it can be sampled, which a twin would cost a copy for each time. */
static bool can_have_twin(const struct surface *surface, D3DMULTISAMPLE_TYPE type)
{
    const struct image *image = surface->image;

    return image->desc.type == D3DRTYPE_SURFACE && image->samples == 1 &&
           support_quality_levels(image->device->direct3d->gpu, image->format, type);
}

/* Of the lone surfaces, only a back buffer has a container: its swap chain. */
static bool draws_to_back_buffer_alone(const struct device *device)
{
    const struct surface *target = device->targets[0];

    for (size_t index = 1; index < MAX_RENDER_TARGETS; index++) {
        if (device->targets[index])
            return false;
    }
    return target && target->image->desc.type == D3DRTYPE_SURFACE && target->object.container;
}

/* The most samples, up to those of the setting, that the targets can have as twins. 0 for none. */
static uint32_t choose_samples(struct device *device)
{
    const struct surface *target = device->targets[0], *depth = device->depth_stencil;
    const struct render_adapter *gpu = device->direct3d->gpu;

    for (uint32_t type = settings_get()->multisampling; type > 1 && draws_to_back_buffer_alone(device); type /= 2) {
        if (!can_have_twin(target, type))
            continue;

        const uint32_t samples = support_samples(gpu, target->image->format, type, 0);

        /* Every twin has the samples of the back buffer's, so that any two go together. */
        if (depth && (!can_have_twin(depth, type) || support_samples(gpu, depth->image->format, type, 0) != samples))
            return 0;
        return samples;
    }
    return 0;
}

static bool make_twin(struct surface *surface, uint32_t samples)
{
    if (!surface || surface->image->twin.gpu)
        return true;

    struct image *image = surface->image;
    const struct render_image_desc desc = {image->format, TEXTURE_2D,  surface->width,     surface->height,
                                           .depth = 1,    .levels = 1, .samples = samples, .use = image->gpu_use};

    image->twin.gpu = render_image_create(image->device->render, &desc, PLACE_ANYWHERE);
    return image->twin.gpu != NULL;
}

/* Brings what is about to be drawn to up to date, and returns it. */
static struct render_surface prepare_target(struct surface *surface, bool twin)
{
    if (!surface)
        return (struct render_surface){0};

    struct image *image = surface->image;

    if (!twin) {
        twin_abandon(image);
        return image_render_surface(image, surface->part);
    }
    if (image->twin.state == TWIN_STALE)
        copy_whole(image, image->gpu, image->twin.gpu);
    image->twin.state = TWIN_NEWER;
    return (struct render_surface){image->twin.gpu};
}

bool twins_prepare_draw(struct device *device)
{
    struct device_resources *resources = &device->resources;

    if (LIKELY(!settings_get()->multisampling))
        return false;
    if (resources->targets_changed)
        resources->twin_samples = choose_samples(device);

    const uint32_t samples = resources->twin_samples;
    const bool twins = samples && make_twin(device->targets[0], samples) && make_twin(device->depth_stencil, samples);
    const struct render_surface target = prepare_target(device->targets[0], twins);
    const struct render_surface depth = prepare_target(device->depth_stencil, twins);

    for (size_t index = 1; index < MAX_RENDER_TARGETS; index++)
        prepare_target(device->targets[index], false);
    if (resources->targets_changed) {
        render_set_target(device->render, 0, target);
        render_set_depth_stencil(device->render, depth);
    }
    resources->targets_changed = false;
    resources->twin_samples = twins ? samples : 0;
    return true;
}
