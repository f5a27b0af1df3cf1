/* Where the pixels of an image lie in the CPU's memory. Programs count on Windows' layout: rows padded to four bytes,
 * one level straight after another, and cube faces padded to sixteen. */
#include "d3d9/resource/internal.h"

#include "base/settings/settings.h"

enum {
    ROW_ALIGNMENT = 4,
    LAYER_ALIGNMENT = 16,
    MAX_IMAGE_BYTES = INT32_MAX - (1 << 20),
    OVERRUN_BYTES = 64, /* Programs read and write a little past the end, which on Windows does no harm. */
};

/* Blocks, and the bytes from one row and one slice of them to the next. */
struct grid {
    uint32_t block_width, block_height, block_bytes;
    uint32_t row_pitch;
    uint64_t slice_pitch;
};

D3DBOX image_level_box(const struct image *image, uint32_t level)
{
    return (D3DBOX){.Right = mip_size(image->desc.width, level),
                    .Bottom = mip_size(image->desc.height, level),
                    .Back = mip_size(image->desc.depth, level)};
}

D3DBOX image_box_at_level(const struct image *image, const D3DBOX *box, uint32_t level)
{
    const D3DBOX bounds = image_level_box(image, level), scaled = box_at_level(box, level);
    const D3DBOX blocks = box_round_out(&scaled, image->format->block_width, image->format->block_height);

    return box_clip(&blocks, &bounds);
}

bool image_has_blocks(const struct image *image, uint32_t level, const D3DBOX *box)
{
    const D3DBOX bounds = image_level_box(image, level);

    if (!box_contains(&bounds, box))
        return false;

    const D3DBOX blocks = box_round_out(box, image->format->block_width, image->format->block_height);
    const D3DBOX clipped = box_clip(&blocks, &bounds);

    return box_equals(&clipped, box);
}

static struct grid make_grid(const struct image *image, uint32_t level, struct grid grid)
{
    const D3DBOX bounds = image_level_box(image, level);
    const uint32_t row_bytes = divide_up(bounds.Right, grid.block_width) * grid.block_bytes;
    const uint32_t planar_alignment = image->format->flags & FORMAT_PLANAR ? 2 * grid.block_bytes : 1;

    grid.row_pitch = (uint32_t)align_up(row_bytes, image->user_memory ? planar_alignment : ROW_ALIGNMENT);
    grid.slice_pitch = (uint64_t)grid.row_pitch * divide_up(bounds.Bottom, grid.block_height);
    return grid;
}

static struct grid true_grid(const struct image *image, uint32_t level)
{
    const struct format *format = image->format;

    return make_grid(image, level, (struct grid){format->block_width, format->block_height, format->block_bytes});
}

static struct grid lock_grid(const struct image *image, uint32_t level)
{
    if (image->format->flags & FORMAT_BYTE_LOCKS)
        return make_grid(image, level, (struct grid){1, 1, 1});
    return true_grid(image, level);
}

static uint64_t level_size(const struct image *image, uint32_t level, struct grid grid)
{
    if (image->format->flags & FORMAT_PLANAR)
        return format_planes(image->format, grid.row_pitch, image->desc.height).size;
    return grid.slice_pitch * mip_size(image->desc.depth, level);
}

bool image_lay_out(struct image *image)
{
    uint64_t offset = 0, end = 0;

    /* The smallest levels of FORMAT_BYTE_LOCKS overlap the next, so the end is not the sum of their sizes. */
    for (uint32_t level = 0; level < image->desc.levels; level++) {
        image->level_offsets[level] = (size_t)offset;
        end = MAX(end, offset + level_size(image, level, true_grid(image, level)));
        offset += level_size(image, level, lock_grid(image, level));
    }

    const uint64_t layer_size = align_up(offset, LAYER_ALIGNMENT);
    const uint64_t size = layer_size * (image->layers - 1) + MAX(end, offset);

    if (size > MAX_IMAGE_BYTES)
        return false;
    image->layer_size = (size_t)layer_size;
    image->cpu_size = (size_t)size;
    return true;
}

/* Only a 32-bit process is short of addresses. Programs keep pointers into system memory and dynamic textures. */
static bool is_pageable(const struct image *image)
{
    if (sizeof(void *) > 4 || settings_get()->keep_textures_mapped)
        return false;
    return image->desc.pool == D3DPOOL_MANAGED ||
           (image->desc.pool == D3DPOOL_DEFAULT && image->desc.type != D3DRTYPE_SURFACE &&
            !(image->desc.usage & D3DUSAGE_DYNAMIC));
}

bool image_allocate_cpu_copy(struct image *image)
{
    return backing_exists(&image->cpu) ||
           backing_allocate(&image->cpu, image->cpu_size + OVERRUN_BYTES, is_pageable(image));
}

bool image_map(struct image *image)
{
    return image_allocate_cpu_copy(image) && backing_map(&image->cpu);
}

void image_unmap(struct image *image)
{
    backing_unmap(&image->cpu);
}

/* The corner may be negative, or far outside: the address then wraps around, as it does on Windows. */
static void *address_of(const struct image *image, struct image_part part, struct grid grid, const D3DBOX *box)
{
    const int64_t column = (int32_t)box->Left / (int32_t)grid.block_width;
    const int64_t row = (int32_t)box->Top / (int32_t)grid.block_height;
    const uint64_t offset = part.layer * image->layer_size + image->level_offsets[part.level] +
                            box->Front * grid.slice_pitch +
                            (uint64_t)(row * grid.row_pitch + column * grid.block_bytes);

    return (void *)((uintptr_t)image->cpu.data + (uintptr_t)offset); /* NOLINT(performance-no-int-to-ptr) */
}

D3DLOCKED_BOX image_locked_box(const struct image *image, struct image_part part, const D3DBOX *box)
{
    const struct grid grid = lock_grid(image, part.level);

    return (D3DLOCKED_BOX){(INT)grid.row_pitch, (INT)grid.slice_pitch, address_of(image, part, grid, box)};
}

/* The bytes of each chroma plane that stand for `width` pixels. */
static size_t chroma_bytes(const struct format *format, uint32_t width)
{
    return (size_t)divide_up(width, 2) * format->block_bytes * (format->video == VIDEO_YV12 ? 1 : 2);
}

struct render_pixels image_pixels(const struct image *image, struct image_part part, const D3DBOX *box)
{
    const struct format *format = image->format;
    const struct grid grid = true_grid(image, part.level);
    struct render_pixels pixels = {address_of(image, part, grid, box), grid.row_pitch, (uint32_t)grid.slice_pitch};

    if (format->flags & FORMAT_PALETTE)
        pixels.palette = palette_colors(&image->device->resources);
    if (format->flags & FORMAT_PLANAR) {
        const struct format_planes planes = format_planes(format, grid.row_pitch, image->desc.height);
        const size_t corner = (size_t)(box->Top / 2) * planes.pitch + chroma_bytes(format, box->Left & ~1u);

        pixels.chroma_pitch = planes.pitch;
        for (size_t i = 0; i < ARRAY_COUNT(planes.offsets) && planes.offsets[i]; i++)
            pixels.chroma[i] = image->cpu.data + planes.offsets[i] + corner;
    }
    return pixels;
}

static void copy_rows(uint8_t *to, size_t to_pitch, const uint8_t *from, size_t from_pitch, size_t bytes, uint32_t rows)
{
    for (uint32_t row = 0; row < rows; row++)
        memmove(to + row * to_pitch, from + row * from_pitch, bytes);
}

void pixels_copy(const struct format *format, const struct render_pixels *to, const struct render_pixels *from,
                 const D3DBOX *box)
{
    const uint32_t width = box_width(box), height = box_height(box);

    for (size_t slice = 0; slice < box->Back - box->Front; slice++) {
        copy_rows((uint8_t *)to->data + slice * to->slice_pitch, to->row_pitch,
                  (const uint8_t *)from->data + slice * from->slice_pitch, from->row_pitch,
                  format_row_bytes(format, width), format_row_count(format, height));
    }
    for (size_t i = 0; i < ARRAY_COUNT(to->chroma) && to->chroma[i]; i++) {
        copy_rows(to->chroma[i], to->chroma_pitch, from->chroma[i], from->chroma_pitch, chroma_bytes(format, width),
                  divide_up(height, 2));
    }
}
