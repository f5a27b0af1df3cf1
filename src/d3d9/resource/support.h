/* What an adapter offers of each format. The Check* methods and creation both ask here, so whatever is offered can
 * be created. */
#pragma once

#include "render/adapter.h"

enum {
    MAX_IMAGE_SIZE = 16384,   /* Whatever the driver allows. */
    MAX_SCRATCH_SIZE = 32768, /* D3DPOOL_SCRATCH is not bound by the caps. */
};

/* Whether `format` can be a resource of `type` with `usage`, whose D3DUSAGE_QUERY_* bits count too.
 * D3DUSAGE_AUTOGENMIPMAP is never a reason to refuse: see support_generates_mips. */
bool support_has_format(const struct render_adapter *gpu, const struct format *format, D3DRESOURCETYPE type,
                        DWORD usage);

/* Whether the GPU can draw to the colour format. */
bool support_draws_to(const struct render_adapter *gpu, const struct format *format);

bool support_generates_mips(const struct render_adapter *gpu, const struct format *format);

/* Whether StretchRect can go from one colour format to another. */
bool support_converts(const struct render_adapter *gpu, const struct format *from, const struct format *to);

/* The quality levels of a multisample type, which is 0 if it is not offered. */
uint32_t support_quality_levels(const struct render_adapter *gpu, const struct format *format,
                                D3DMULTISAMPLE_TYPE multisample);

/* The samples that the GPU uses for a type and quality that are offered. */
uint32_t support_samples(const struct render_adapter *gpu, const struct format *format, D3DMULTISAMPLE_TYPE multisample,
                         DWORD quality);

/* The largest width, height or depth of a resource. */
uint32_t support_max_size(const struct render_adapter *gpu, D3DRESOURCETYPE type);

/* The format that the renderer is given for an image of `format`. */
const struct format *support_gpu_format(const struct format *format);
