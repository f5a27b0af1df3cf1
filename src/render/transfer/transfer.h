/* What moves pixels without being a draw: uploads, read-backs, blits and fills. Render thread only. Each does nothing
 * on a lost device. */
#pragma once

#include "render/transfer/image_sharing.h"

/* `transfer` is zeroed. */
void transfer_init(struct transfer *transfer, struct descriptors *descriptors, const struct pipeline_builder *builder);

/* Once the GPU is idle, and no presenter holds a frame. */
void transfer_destroy(struct transfer *transfer);

/* A box of one plane of a surface, and its place in a buffer. */
struct image_copy {
    struct render_surface surface;
    uint32_t plane;
    uint32_t row_pixels; /* In the buffer; 0 for rows without a gap. */
    D3DBOX box;
    VkBuffer buffer;
    VkDeviceSize offset;
    bool is_reused; /* The GPU both reads and writes that place, so the copies must stay in their order. */
};

void transfer_upload(struct transfer *transfer, const struct image_copy *copy);

/* The CPU can read the buffer once the batch is finished. */
void transfer_read_back(struct transfer *transfer, const struct image_copy *copy);

void transfer_blit(struct transfer *transfer, const struct render_blit *blit);
void transfer_generate_mips(struct transfer *transfer, const struct render_image *image, bool linear);

/* Clears `rect`, which lies inside the surface, in a pass of its own. */
void transfer_clear(struct transfer *transfer, struct render_surface surface, const RECT *rect,
                    VkImageAspectFlags aspects, VkClearValue value, bool srgb);
