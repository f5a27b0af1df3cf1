/* What each change of state outdates.
 *
 * State that only fixed function reads outdates nothing while a shader is bound; in return, a change of bindings
 * outdates the blocks of each stage that has none. Pretransformed vertices bypass a bound shader, so what they read
 * counts always. */
#include "shader/program.h"

struct effect {
    uint8_t always, fixed_vertex, fixed_pixel;
};

enum {
    BOTH_KEYS = DIRTY_VERTEX_KEY | DIRTY_PIXEL_KEY,
    PIXEL_TUNING = DIRTY_PIXEL_STATE | DIRTY_TUNING,
};

static const struct effect render_state_effects[MAX_RENDER_STATES] = {
    [D3DRS_SHADEMODE] = {DIRTY_PIXEL_KEY},
    [D3DRS_ALPHATESTENABLE] = {PIXEL_TUNING},
    [D3DRS_ALPHAFUNC] = {PIXEL_TUNING},
    [D3DRS_ADAPTIVETESS_Y] = {PIXEL_TUNING},
    [D3DRS_ALPHAREF] = {DIRTY_PIXEL_STATE},
    [D3DRS_TEXTUREFACTOR] = {.fixed_pixel = DIRTY_PIXEL_CONSTANTS},
    [D3DRS_SPECULARENABLE] = {0, DIRTY_VERTEX_KEY, BOTH_KEYS},

    [D3DRS_FOGENABLE] = {PIXEL_TUNING, DIRTY_VERTEX_KEY, BOTH_KEYS},
    [D3DRS_FOGTABLEMODE] = {PIXEL_TUNING, DIRTY_VERTEX_KEY},
    [D3DRS_FOGVERTEXMODE] = {.fixed_vertex = DIRTY_VERTEX_KEY},
    [D3DRS_RANGEFOGENABLE] = {.fixed_vertex = DIRTY_VERTEX_KEY},
    [D3DRS_FOGCOLOR] = {DIRTY_PIXEL_STATE},
    [D3DRS_DEPTHBIAS] = {DIRTY_PIXEL_STATE},
    [D3DRS_FOGSTART] = {DIRTY_PIXEL_STATE, DIRTY_VERTEX_STATE},
    [D3DRS_FOGEND] = {DIRTY_PIXEL_STATE, DIRTY_VERTEX_STATE},
    [D3DRS_FOGDENSITY] = {DIRTY_PIXEL_STATE, DIRTY_VERTEX_STATE},

    [D3DRS_LIGHTING] = {.fixed_vertex = DIRTY_VERTEX_KEY},
    [D3DRS_AMBIENT] = {.fixed_vertex = DIRTY_VERTEX_STATE},
    [D3DRS_COLORVERTEX] = {.fixed_vertex = DIRTY_VERTEX_KEY},
    [D3DRS_LOCALVIEWER] = {.fixed_vertex = DIRTY_VERTEX_KEY},
    [D3DRS_NORMALIZENORMALS] = {.fixed_vertex = DIRTY_VERTEX_KEY},
    [D3DRS_DIFFUSEMATERIALSOURCE] = {.fixed_vertex = DIRTY_VERTEX_KEY},
    [D3DRS_SPECULARMATERIALSOURCE] = {.fixed_vertex = DIRTY_VERTEX_KEY},
    [D3DRS_AMBIENTMATERIALSOURCE] = {.fixed_vertex = DIRTY_VERTEX_KEY},
    [D3DRS_EMISSIVEMATERIALSOURCE] = {.fixed_vertex = DIRTY_VERTEX_KEY},
    [D3DRS_VERTEXBLEND] = {.fixed_vertex = DIRTY_VERTEX_KEY},
    [D3DRS_INDEXEDVERTEXBLENDENABLE] = {.fixed_vertex = DIRTY_VERTEX_KEY},
    [D3DRS_TWEENFACTOR] = {.fixed_vertex = DIRTY_VERTEX_CONSTANTS},

    [D3DRS_WRAP0] = {BOTH_KEYS},
    [D3DRS_WRAP1] = {BOTH_KEYS},
    [D3DRS_WRAP2] = {BOTH_KEYS},
    [D3DRS_WRAP3] = {BOTH_KEYS},
    [D3DRS_WRAP4] = {BOTH_KEYS},
    [D3DRS_WRAP5] = {BOTH_KEYS},
    [D3DRS_WRAP6] = {BOTH_KEYS},
    [D3DRS_WRAP7] = {BOTH_KEYS},
    [D3DRS_WRAP8] = {BOTH_KEYS},
    [D3DRS_WRAP9] = {BOTH_KEYS},
    [D3DRS_WRAP10] = {BOTH_KEYS},
    [D3DRS_WRAP11] = {BOTH_KEYS},
    [D3DRS_WRAP12] = {BOTH_KEYS},
    [D3DRS_WRAP13] = {BOTH_KEYS},
    [D3DRS_WRAP14] = {BOTH_KEYS},
    [D3DRS_WRAP15] = {BOTH_KEYS},

    [D3DRS_CLIPPING] = {DIRTY_VERTEX_KEY},
    [D3DRS_CLIPPLANEENABLE] = {DIRTY_VERTEX_KEY | DIRTY_VERTEX_STATE},

    [D3DRS_POINTSIZE] = {DIRTY_VERTEX_STATE},
    [D3DRS_POINTSIZE_MIN] = {DIRTY_VERTEX_STATE},
    [D3DRS_POINTSIZE_MAX] = {DIRTY_VERTEX_STATE},
    [D3DRS_POINTSPRITEENABLE] = {DIRTY_PIXEL_KEY},
    [D3DRS_POINTSCALEENABLE] = {.fixed_vertex = DIRTY_VERTEX_KEY},
    [D3DRS_POINTSCALE_A] = {.fixed_vertex = DIRTY_VERTEX_STATE},
    [D3DRS_POINTSCALE_B] = {.fixed_vertex = DIRTY_VERTEX_STATE},
    [D3DRS_POINTSCALE_C] = {.fixed_vertex = DIRTY_VERTEX_STATE},
};

/* The vertex stage writes the varyings that the stages read, so its key follows theirs. */
static const struct effect stage_state_effects[MAX_STAGE_STATES] = {
    [D3DTSS_COLOROP] = {.fixed_pixel = BOTH_KEYS},
    [D3DTSS_COLORARG0] = {.fixed_pixel = BOTH_KEYS},
    [D3DTSS_COLORARG1] = {.fixed_pixel = BOTH_KEYS},
    [D3DTSS_COLORARG2] = {.fixed_pixel = BOTH_KEYS},
    [D3DTSS_ALPHAOP] = {.fixed_pixel = BOTH_KEYS},
    [D3DTSS_ALPHAARG0] = {.fixed_pixel = BOTH_KEYS},
    [D3DTSS_ALPHAARG1] = {.fixed_pixel = BOTH_KEYS},
    [D3DTSS_ALPHAARG2] = {.fixed_pixel = BOTH_KEYS},
    [D3DTSS_RESULTARG] = {.fixed_pixel = DIRTY_PIXEL_KEY},
    [D3DTSS_CONSTANT] = {.fixed_pixel = DIRTY_PIXEL_CONSTANTS},
    [D3DTSS_TEXCOORDINDEX] = {BOTH_KEYS},
    [D3DTSS_TEXTURETRANSFORMFLAGS] = {BOTH_KEYS},
    [D3DTSS_BUMPENVMAT00] = {DIRTY_PIXEL_STATE},
    [D3DTSS_BUMPENVMAT01] = {DIRTY_PIXEL_STATE},
    [D3DTSS_BUMPENVMAT10] = {DIRTY_PIXEL_STATE},
    [D3DTSS_BUMPENVMAT11] = {DIRTY_PIXEL_STATE},
    [D3DTSS_BUMPENVLSCALE] = {DIRTY_PIXEL_STATE},
    [D3DTSS_BUMPENVLOFFSET] = {DIRTY_PIXEL_STATE},
};

static const struct effect part_effects[] = {
    [STATE_MATERIAL] = {.fixed_vertex = DIRTY_VERTEX_CONSTANTS},
    [STATE_LIGHT] = {.fixed_vertex = DIRTY_VERTEX_KEY | DIRTY_VERTEX_STATE},
    [STATE_CLIP_PLANE] = {DIRTY_VERTEX_STATE},
    [STATE_VIEWPORT] = {DIRTY_VERTEX_STATE},
    [STATE_MULTISAMPLED] = {PIXEL_TUNING},
    [STATE_BINDINGS] = {BOTH_KEYS | DIRTY_TUNING, DIRTY_VERTEX_CONSTANTS | DIRTY_VERTEX_STATE, DIRTY_PIXEL_CONSTANTS},
};

static struct effect transform_effect(const struct shader_state *state, uint32_t index)
{
    if (index == TRANSFORM_VIEW)
        return (struct effect){.fixed_vertex = DIRTY_VERTEX_CONSTANTS | DIRTY_VERTEX_STATE};
    if (index == TRANSFORM_PROJECTION)
        return (struct effect){state->render_states[D3DRS_FOGENABLE] ? DIRTY_PIXEL_STATE : 0,
                               DIRTY_VERTEX_CONSTANTS | DIRTY_VERTEX_STATE};
    return (struct effect){.fixed_vertex = DIRTY_VERTEX_CONSTANTS};
}

uint32_t program_dirty_for(const struct shader_state *state, enum state_part part, uint32_t index)
{
    struct effect effect;

    if (part == STATE_RENDER_STATE)
        effect = render_state_effects[index];
    else if (part == STATE_STAGE_STATE)
        effect = stage_state_effects[index];
    else if (part == STATE_TRANSFORM)
        effect = transform_effect(state, index);
    else
        effect = part_effects[part];
    /* Whether there is an alpha test is otherwise a matter of tuning alone. */
    if (state->shades_samples && (effect.always & DIRTY_TUNING))
        effect.always |= DIRTY_PIXEL_KEY;
    return effect.always | (state->shaders[SHADER_VERTEX] ? 0 : effect.fixed_vertex) |
           (state->shaders[SHADER_PIXEL] ? 0 : effect.fixed_pixel);
}
