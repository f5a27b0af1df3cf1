/* What the bytes of a program_key mean. State that cannot matter is left 0, so that it makes no new program. */
#pragma once

#include "shader/linkage.h"
#include "shader/program.h"

struct sampler_key {
    uint8_t type : 2; /* enum texture_type */
    uint8_t shadow : 1;
    uint8_t fetch4 : 1;
    uint8_t srgb : 1;
    uint8_t projected : 1; /* D3DTTFF_PROJECTED, where it applies. */
};

/* How fixed function makes the coordinates of one texture stage. */
struct texcoord_key {
    uint8_t generator : 3; /* D3DTSS_TCI_*, shifted down. */
    uint8_t set : 4;       /* The usage index of the vertex's coordinates. */
    uint8_t : 1;
    uint8_t size : 3;    /* How many components go in; 0 if the vertex lacks the set. */
    uint8_t count : 3;   /* How many come out of the matrix; 0 without one. */
    uint8_t divisor : 2; /* The component that is copied to w for projection; 0 for none. */
};

enum blend_indices {
    INDICES_NONE,
    INDICES_PLAIN,
    INDICES_COLOR, /* D3DDECLTYPE_D3DCOLOR, which arrives scaled and swizzled. */
};

struct fixed_vertex_key {
    uint32_t passed_through; /* By location: varyings that copy the attribute of their semantic. */
    bool pretransformed;
    bool has_normal, has_colors[2], has_point_size;
    bool tween, tween_normal;
    uint8_t weight_count;
    uint8_t indices;    /* enum blend_indices */
    bool whole_palette; /* Indices reach all world matrices, as in software vertex processing. */
    bool lighting, specular, normalize, local_viewer;
    uint8_t light_counts[3];     /* By D3DLIGHTTYPE, less 1. */
    uint8_t material_sources[4]; /* A D3DMATERIALCOLORSOURCE for each enum material_row. */
    uint8_t fog_mode;            /* D3DFOGMODE */
    bool range_fog, scale_points;
    struct texcoord_key texcoords[MAX_TEXTURE_STAGES];
};

struct vertex_key {
    /* For fixed function, all that is read behind it. For a shader, what is read beyond its own `varyings`. */
    struct linkage varyings;
    uint8_t clip_plane_count;
    bool points;
    union {
        struct {
            struct sampler_key samplers[MAX_VERTEX_SAMPLERS];
            uint16_t inputs_without_w; /* By register: UDEC3 and DEC3N, which arrive with two more bits there. */
            bool software;             /* Relative addresses reach all constants of software vertex processing. */
        };
        struct fixed_vertex_key fixed;
    };
};

/* One operation of a texture stage. */
struct combiner_key {
    uint8_t op;           /* D3DTEXTUREOP; 0 leaves the channels as they are. */
    uint8_t arguments[3]; /* D3DTA_*, for ARG0 to ARG2. */
};

struct pixel_key {
    struct sampler_key samplers[MAX_PIXEL_SAMPLERS];
    struct wrapping wrapping;
    bool flat : 1, sprite : 1, per_sample : 1;

    /* Fixed function only. */
    bool specular : 1, fog : 1;
    uint8_t stage_count;
    uint8_t temp_results; /* By stage: its result goes to D3DTA_TEMP. */
    struct {
        struct combiner_key color, alpha;
    } stages[MAX_TEXTURE_STAGES];
};

union stage_key {
    struct program_key bytes;
    struct vertex_key vertex;
    struct pixel_key pixel;
};

_Static_assert(sizeof(union stage_key) == sizeof(struct program_key), "program_key must hold the keys of both stages");

/* As program_select(), for a vertex stage whose results `readers` takes, in place of the state's pixel stage.
 * `key` starts zeroed, but for `points`. */
const struct shader *key_select_vertex(const struct shader_state *state, const struct linkage *readers, bool on_cpu,
                                       struct vertex_key *key);

/* These fill the fixed-function part of a zeroed key. The second returns the locations that the pixels read. */
void key_select_fixed_vertex(const struct shader_state *state, bool software, struct vertex_key *key);
uint32_t key_select_fixed_pixel(const struct shader_state *state, struct pixel_key *key);

/* `expected` serves where no texture is bound. */
static inline struct sampler_key key_for_sampler(const struct shader_state *state, uint32_t sampler,
                                                 enum texture_type expected)
{
    const struct texture_traits *texture = &state->textures[sampler];

    if (texture->type == TEXTURE_NONE)
        return (struct sampler_key){.type = expected};
    return (struct sampler_key){
        .type = texture->type,
        .shadow = texture->shadow && texture->type != TEXTURE_VOLUME,
        .fetch4 = texture->fetch4 && !texture->shadow && texture->type == TEXTURE_2D,
        .srgb = texture->srgb,
    };
}

static inline bool stage_op_is_bump(uint32_t op)
{
    return op == D3DTOP_BUMPENVMAP || op == D3DTOP_BUMPENVMAPLUMINANCE;
}

static inline bool stage_is_projected(const struct shader_state *state, uint32_t stage)
{
    return state->stage_states[stage][D3DTSS_TEXTURETRANSFORMFLAGS] & D3DTTFF_PROJECTED;
}
