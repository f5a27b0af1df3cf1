/* The programs' uniform blocks. Each change goes to a new place in a ring, and for each stage one descriptor set
 * with dynamic offsets serves the whole ring. */
#include "render/draw/steps.h"

enum {
    MIN_RANGE = 64,
};

static const struct program *program_of(const struct draw_setup *setup, uint32_t block)
{
    return setup->key.variants[block < BLOCK_PIXEL_CONSTANTS ? SHADER_VERTEX : SHADER_PIXEL]->program;
}

static uint32_t size_of(const struct draw_setup *setup, uint32_t block)
{
    return program_of(setup, block)->block_sizes[block];
}

static bool turn_page(struct draw_context *draw)
{
    struct draw_setup *setup = &draw->setup;
    struct vk_slice *page = vk_slice_create(draw->device, RING_PAGE_BYTES, VK_MEMORY_STREAMING);

    if (!page)
        return false;
    if (setup->uniforms.page)
        vk_slice_defer(draw->batches, setup->uniforms.page);
    setup->uniforms = (struct ring){page};
    for (uint32_t block = 0; block < BLOCK_COUNT; block++)
        setup->block_offsets[block] = (uint32_t)page->memory.offset;
    setup->bound.sets[SET_VERTEX_BLOCKS] = setup->bound.sets[SET_PIXEL_BLOCKS] = VK_NULL_HANDLE;
    draw->state.dirty |= DIRTY_UNIFORM_SET;
    return true;
}

bool uniforms_write(struct draw_context *draw, uint32_t blocks)
{
    /* Room for the other three blocks, and for the last one's descriptor to reach past its end. */
    const uint32_t reserve = BLOCK_COUNT * (PROGRAM_MAX_UNIFORM_BYTES + VK_BUFFER_ALIGNMENT);
    struct draw_setup *setup = &draw->setup;
    struct ring *ring = &setup->uniforms;

    if (UNLIKELY(!ring->page || ring->used + size_of(setup, BLOCK_VERTEX_CONSTANTS) + reserve > RING_PAGE_BYTES)) {
        if (!turn_page(draw))
            return false;
        blocks = DIRTY_BLOCKS;
    }
    FOR_EACH_BIT (block, blocks) {
        uint32_t size = size_of(setup, block);
        bool large = size > PROGRAM_MAX_UNIFORM_BYTES;
        uint32_t start = (uint32_t)align_up(ring->used, large ? VK_BUFFER_ALIGNMENT : draw->uniform_alignment);

        if (!size)
            continue;
        program_write_block(program_of(setup, block), block, &draw->state.shader,
                            (char *)ring->page->memory.mapped + start);
        ring->used = start + size;
        setup->block_offsets[block] = (uint32_t)ring->page->memory.offset + start;
        setup->bound.sets[program_set_of(block)] = VK_NULL_HANDLE;
        if (UNLIKELY(large))
            draw->state.dirty |= DIRTY_UNIFORM_SET;
    }
    return true;
}

static bool choose_set(struct draw_context *draw, enum set_kind kind, enum program_block first_block)
{
    struct draw_setup *setup = &draw->setup;
    struct block_set_key key = {setup->uniforms.page->memory.buffer_id, kind};
    VkDescriptorSet *set = &setup->sets[program_set_of(first_block)];

    for (uint32_t i = 0; i < PROGRAM_STAGE_BLOCKS; i++) {
        uint32_t size = size_of(setup, first_block + i);

        if (size > PROGRAM_MAX_UNIFORM_BYTES) {
            key.large_offset = setup->block_offsets[first_block + i];
            key.large_size = size;
            size = 0;
        }
        /* Powers of two, so that programs share sets. Some drivers copy the whole range for each draw. */
        key.ranges[i] = size <= MIN_RANGE ? MIN_RANGE : 1u << (32 - __builtin_clz(size - 1));
    }
    *set = descriptors_get_blocks(draw->descriptors, &key, setup->uniforms.page->memory.buffer);
    return *set != VK_NULL_HANDLE;
}

bool uniforms_choose_sets(struct draw_context *draw)
{
    draw->state.dirty |= DIRTY_SETS;
    return choose_set(draw, KIND_VERTEX_BLOCKS, BLOCK_VERTEX_CONSTANTS) &&
           choose_set(draw, KIND_PIXEL_BLOCKS, BLOCK_PIXEL_CONSTANTS);
}
