/* Locks of surfaces and volumes. */
#include "d3d9/resource/internal.h"

/* What may be written through a lock of `box`, in whole blocks. */
static D3DBOX reach_of(const struct surface *surface, const D3DBOX *box)
{
    const struct image *image = surface->image;
    const D3DBOX whole = image_level_box(image, surface->part.level);

    if (!box_contains(&whole, box) || image->format->flags & (FORMAT_BYTE_LOCKS | FORMAT_PLANAR))
        return whole;

    const D3DBOX blocks = box_round_out(box, image->format->block_width, image->format->block_height);

    return box_clip(&blocks, &whole);
}

/* Tells the image what a lock may write. False when out of memory.
 *
 * Only the managed pool has a second copy on Windows, so elsewhere a read-only lock can write. In system memory it
 * just leaves the dirty region alone. For targets and shared images, which programs lock to read them, the promise is
 * believed: sending the pixels back would double the cost, or undo another device's work. */
static bool note_writes(struct surface *surface)
{
    struct image *image = surface->image;
    const bool read_only = surface->lock_flags & D3DLOCK_READONLY;

    if (read_only && (image->desc.pool == D3DPOOL_MANAGED || image_is_target(image) || image->share))
        return true;
    return image_cpu_wrote(image, surface->part, &surface->lock_box,
                           !read_only && !(surface->lock_flags & D3DLOCK_NO_DIRTY_UPDATE));
}

HRESULT surface_begin_access(struct surface *surface, const D3DBOX *box, DWORD flags, D3DLOCKED_BOX *result)
{
    struct image *image = surface->image;
    const D3DBOX reach = reach_of(surface, box);

    /* Programs lock a surface to wait for the GPU, and then tell another device to go ahead. */
    resources_publish(image->device);
    share_receive(image);
    if (!image_map(image))
        return out_of_memory("the locked pixels");

    /* D3DLOCK_DISCARD counts only for dynamic textures, and those have nothing to fetch. */
    if (!image_fetch(image, surface->part, &reach)) {
        image_unmap(image);
        return out_of_memory("reading the locked pixels back");
    }
    image->locks++;
    surface->lock_box = reach;
    surface->lock_flags = flags;

    /* It is the lock that makes an area dirty: programs unlock another level, or none. */
    if (image->cpu_is_truth)
        note_writes(surface);
    *result = image_locked_box(image, surface->part, box);
    return D3D_OK;
}

HRESULT surface_end_access(struct surface *surface)
{
    struct image *image = surface->image;

    image->locks--;

    const bool sent = note_writes(surface);

    if (!(surface->lock_flags & D3DLOCK_READONLY))
        share_publish(image);
    image_unmap(image);
    return sent ? D3D_OK : out_of_memory("sending the locked pixels");
}

static HRESULT lock(struct surface *surface, D3DLOCKED_BOX *result, const D3DBOX *box, DWORD flags, bool check_box)
{
    const struct image *image = surface->image;
    const D3DBOX whole = image_level_box(image, surface->part.level);

    if (surface->locked)
        return invalid_call("the surface is locked already");
    if (image->has_context)
        return invalid_call("the resource has a device context");

    *result = (D3DLOCKED_BOX){0};
    if (!image->lockable)
        return invalid_call("the resource is in D3DPOOL_DEFAULT, and neither dynamic nor lockable");
    if (box && check_box && !image_has_blocks(image, surface->part.level, box))
        return invalid_call("the rectangle is empty, leaves the surface, or cuts through blocks");

    const HRESULT status = surface_begin_access(surface, box ? box : &whole, flags, result);

    surface->locked = SUCCEEDED(status);
    return status;
}

HRESULT WINAPI volume_LockBox(struct surface *volume, D3DLOCKED_BOX *result, const D3DBOX *box, DWORD flags)
{
    LOCKED_DEVICE(device, volume->object.device);

    if (!result)
        return invalid_call("the result is NULL");
    return lock(volume, result, box, flags, true);
}

HRESULT WINAPI surface_LockRect(struct surface *surface, D3DLOCKED_RECT *result, const RECT *rect, DWORD flags)
{
    LOCKED_DEVICE(device, surface->object.device);

    if (!result)
        return invalid_call("the result is NULL");

    const D3DBOX box = rect ? box_from_rect(rect) : (D3DBOX){0};
    D3DLOCKED_BOX locked = {.RowPitch = result->Pitch, .pBits = result->pBits};

    /* Only the driver checks the rectangle, and games pass bad ones for system memory. */
    const HRESULT status =
        lock(surface, &locked, rect ? &box : NULL, flags, surface->image->desc.pool == D3DPOOL_DEFAULT);

    *result = (D3DLOCKED_RECT){locked.RowPitch, locked.pBits};
    return status;
}

HRESULT surface_unlock(struct surface *surface, bool forgiving)
{
    if (surface->locked) {
        surface->locked = false;
        return surface_end_access(surface);
    }
    if (surface->image->has_context || (forgiving && surface->image->lockable))
        return D3D_OK;
    return invalid_call("the surface is not locked");
}

bool surface_map(struct surface *surface, struct render_pixels *pixels)
{
    const D3DBOX whole = image_level_box(surface->image, surface->part.level);

    if (!image_map(surface->image))
        return false;
    *pixels = image_pixels(surface->image, surface->part, &whole);
    return true;
}

void surface_unmap(struct surface *surface, bool written)
{
    const D3DBOX whole = image_level_box(surface->image, surface->part.level);

    if (written)
        image_cpu_wrote(surface->image, surface->part, &whole, true);
    image_unmap(surface->image);
}
