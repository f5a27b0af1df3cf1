/* The textures and sampler states that draws use. Render thread only. */
#pragma once

#include "render/pipeline/descriptors.h"

struct texture_slot {
    struct render_image *image;
    uint32_t states[MAX_SAMPLER_STATES];
    bool fetch4;

    /* What the slot was last resolved for. */
    struct program_sampler wanted;
    struct sampler_key sampler_key;
    uint32_t attachments; /* Those of the pass that are the same image. */
};

struct textures {
    uint32_t stale_slots;
    uint32_t sampled_attachments;
    struct texture_slot slots[MAX_SAMPLERS];
    struct sampled_image resolved[MAX_SAMPLERS];
    /* What a program reads where no texture of its kind is bound; by type, and the first for shadow samplers. */
    struct backing *blanks[TEXTURE_VOLUME + 1];
};

/* Says that any bound texture's view or layout may have changed. */
void textures_outdate(struct render *render);
void textures_forget_samplers(struct render *render);

/* Makes the textures that the chosen programs read ready, and chooses their descriptor sets. May end the pass. */
bool textures_prepare(struct render *render);

void textures_destroy(struct render *render);
