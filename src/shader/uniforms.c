/* Makes each kind of uniform from Direct3D's state. Rows are only written, never read: they are GPU memory. */
#include "shader/uniforms.h"

#include <math.h>

typedef float vector __attribute__((vector_size(16)));

/* Direct3D's convention: a vector is a row, on the left. */
struct matrix {
    vector rows[4];
};

/* The slope of a ramp that has no width. */
static const float STEEP = 1e30f;

static void put(float row[4], vector value)
{
    memcpy(row, &value, sizeof(value));
}

static float float_state(const struct shader_state *state, D3DRENDERSTATETYPE type)
{
    return float_from_bits(state->render_states[type]);
}

static vector from_color(D3DCOLOR color)
{
    return (vector){(float)(color >> 16 & 0xff), (float)(color >> 8 & 0xff), (float)(color & 0xff),
                    (float)(color >> 24)} /
           255.0f;
}

static vector from_color_value(const D3DCOLORVALUE *color)
{
    return (vector){color->r, color->g, color->b, color->a};
}

/* ---- Matrices ---- */

static struct matrix transform_of(const struct shader_state *state, uint32_t index)
{
    struct matrix matrix;

    memcpy(&matrix, &state->transforms[index], sizeof(matrix));
    return matrix;
}

static vector transform(vector v, const struct matrix *matrix)
{
    return v[0] * matrix->rows[0] + v[1] * matrix->rows[1] + v[2] * matrix->rows[2] + v[3] * matrix->rows[3];
}

static struct matrix world_view(const struct shader_state *state, uint32_t index)
{
    struct matrix view = transform_of(state, TRANSFORM_VIEW);
    struct matrix matrix = transform_of(state, TRANSFORM_WORLD + index);

    for (int i = 0; i < 4; i++)
        matrix.rows[i] = transform(matrix.rows[i], &view);
    return matrix;
}

static float dot(vector a, vector b)
{
    vector product = a * b;

    return product[0] + product[1] + product[2] + product[3];
}

/* The vector whose dot product with any v is the determinant of the rows v, a, b, c. */
static vector cofactors(vector a, vector b, vector c)
{
    vector a1 = {a[1], a[0], a[0], a[0]}, a2 = {a[2], a[2], a[1], a[1]}, a3 = {a[3], a[3], a[3], a[2]};
    vector b1 = {b[1], b[0], b[0], b[0]}, b2 = {b[2], b[2], b[1], b[1]}, b3 = {b[3], b[3], b[3], b[2]};
    vector c1 = {c[1], c[0], c[0], c[0]}, c2 = {c[2], c[2], c[1], c[1]}, c3 = {c[3], c[3], c[3], c[2]};

    return (a1 * (b2 * c3 - b3 * c2) - a2 * (b1 * c3 - b3 * c1) + a3 * (b1 * c2 - b2 * c1)) * (vector){1, -1, 1, -1};
}

/* What transforms normals and planes. Windows uses a singular matrix as it is. */
static struct matrix inverse_transpose(const struct matrix *matrix)
{
    const vector *rows = matrix->rows;
    vector first = cofactors(rows[1], rows[2], rows[3]);
    float determinant = dot(first, rows[0]), scale;

    if (determinant == 0)
        return *matrix;
    scale = 1 / determinant;
    return (struct matrix){{
        first * scale,
        cofactors(rows[0], rows[2], rows[3]) * -scale,
        cofactors(rows[0], rows[1], rows[3]) * scale,
        cofactors(rows[0], rows[1], rows[2]) * -scale,
    }};
}

/* ---- Shader constants ---- */

static void put_loop_constant(float row[4], const int32_t value[4])
{
    put(row, (vector){(float)value[0], (float)value[1], (float)value[2], 0});
}

static void write_vertex_int(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    put_loop_constant(rows[0], state->vertex_ints[element]);
}

static void write_pixel_int(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    put_loop_constant(rows[0], state->pixel_ints[element]);
}

static void write_margin(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    memset(rows, 0, UNIFORM_MARGIN_ROWS * sizeof(*rows));
}

static void write_clamped_pixel_float(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    const float *value = state->pixel_floats[element];

    put(rows[0],
        (vector){ps_1_constant(value[0]), ps_1_constant(value[1]), ps_1_constant(value[2]), ps_1_constant(value[3])});
}

static void write_vertex_bool(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    put(rows[0], (vector){state->vertex_bools[element] != 0});
}

static void write_pixel_bool(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    put(rows[0], (vector){state->pixel_bools[element] != 0});
}

/* ---- Vertices ---- */

static void write_world_view(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    struct matrix matrix = world_view(state, element);

    memcpy(rows, &matrix, sizeof(matrix));
}

static void write_model_to_clip(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    const struct matrix projection = transform_of(state, TRANSFORM_PROJECTION);
    struct matrix matrix = world_view(state, 0);

    for (int i = 0; i < 4; i++)
        matrix.rows[i] = transform(matrix.rows[i], &projection);
    for (int i = 0; i < 4; i++)
        put(rows[i], (vector){matrix.rows[0][i], matrix.rows[1][i], matrix.rows[2][i], matrix.rows[3][i]});
}

static void write_normal_matrix(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    struct matrix matrix = world_view(state, element);

    matrix = inverse_transpose(&matrix);
    memcpy(rows, &matrix, 3 * sizeof(vector));
}

static void write_palette(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    struct matrix matrix = world_view(state, element);

    for (int i = 0; i < 3; i++)
        put(rows[i], (vector){matrix.rows[0][i], matrix.rows[1][i], matrix.rows[2][i], matrix.rows[3][i]});
}

static void write_material(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    put(rows[MATERIAL_DIFFUSE], from_color_value(&state->material.Diffuse));
    put(rows[MATERIAL_AMBIENT], from_color_value(&state->material.Ambient));
    put(rows[MATERIAL_SPECULAR], from_color_value(&state->material.Specular));
    put(rows[MATERIAL_EMISSIVE], from_color_value(&state->material.Emissive));
    put(rows[MATERIAL_POWER], (vector){state->material.Power});
}

static void write_texture_matrix(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    memcpy(rows, &state->transforms[TRANSFORM_TEXTURE + element], sizeof(D3DMATRIX));
}

static void write_tween_factor(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    put(rows[0], (vector){float_state(state, D3DRS_TWEENFACTOR)});
}

static void write_projection(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    memcpy(rows, &state->transforms[TRANSFORM_PROJECTION], sizeof(D3DMATRIX));
}

static const D3DLIGHT9 *nth_light(const struct shader_state *state, uint32_t n)
{
    for (uint32_t type = D3DLIGHT_POINT; type <= D3DLIGHT_DIRECTIONAL; type++) {
        FOR_EACH_BIT (slot, state->light_mask) {
            if (state->lights[slot].Type == type && n-- == 0)
                return &state->lights[slot];
        }
    }
    return &state->lights[0];
}

static vector spot_cone(const D3DLIGHT9 *light)
{
    float outer = cosf(light->Phi / 2), inner = cosf(light->Theta / 2);

    return (vector){outer, inner > outer ? 1 / (inner - outer) : STEEP, light->Falloff};
}

static void write_light(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    const D3DLIGHT9 *light = nth_light(state, element);
    struct matrix view = transform_of(state, TRANSFORM_VIEW);
    vector position = transform((vector){light->Position.x, light->Position.y, light->Position.z, 1}, &view);
    vector direction = transform((vector){light->Direction.x, light->Direction.y, light->Direction.z, 0}, &view);
    float length;

    position[3] = light->Range;
    direction[3] = 0;
    length = sqrtf(dot(direction, direction));
    put(rows[LIGHT_DIFFUSE], from_color_value(&light->Diffuse));
    put(rows[LIGHT_SPECULAR], from_color_value(&light->Specular));
    put(rows[LIGHT_AMBIENT], from_color_value(&light->Ambient));
    put(rows[LIGHT_POSITION], position);
    put(rows[LIGHT_DIRECTION], length > 0 ? direction / -length : direction);
    put(rows[LIGHT_ATTENUATION], (vector){light->Attenuation0, light->Attenuation1, light->Attenuation2});
    put(rows[LIGHT_CONE], light->Type == D3DLIGHT_SPOT ? spot_cone(light) : (vector){0});
}

static void write_ambient(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    put(rows[0], from_color(state->render_states[D3DRS_AMBIENT]));
}

static vector fog_parameters(const struct shader_state *state, float slope_without_width)
{
    float start = float_state(state, D3DRS_FOGSTART), end = float_state(state, D3DRS_FOGEND);

    return (vector){end, start == end ? slope_without_width : 1 / (end - start), float_state(state, D3DRS_FOGDENSITY)};
}

/* Where start equals end, vertex fog covers everything, while table fog sets in at that depth. */
static void write_vertex_fog(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    put(rows[0], fog_parameters(state, 0));
}

static void write_point_size(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    put(rows[0], (vector){float_state(state, D3DRS_POINTSIZE), float_state(state, D3DRS_POINTSIZE_MIN),
                          float_state(state, D3DRS_POINTSIZE_MAX)});
}

static void write_point_scale(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    put(rows[0], (vector){float_state(state, D3DRS_POINTSCALE_A), float_state(state, D3DRS_POINTSCALE_B),
                          float_state(state, D3DRS_POINTSCALE_C), (float)state->viewport.Height});
}

/* Undoes the viewport's rectangle. Its depth range does not apply to pretransformed vertices. */
static void write_screen_to_clip(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    const D3DVIEWPORT9 *viewport = &state->viewport;
    vector scale = {2 / (float)MAX(viewport->Width, 1), -2 / (float)MAX(viewport->Height, 1), 1};

    put(rows[0], scale);
    put(rows[1], (vector){-1, 1, 0, 1} - scale * (vector){(float)viewport->X, (float)viewport->Y});
}

static vector nth_clip_plane(const struct shader_state *state, uint32_t n)
{
    vector plane = {0};

    FOR_EACH_BIT (index, state->render_states[D3DRS_CLIPPLANEENABLE] & ((1u << MAX_CLIP_PLANES) - 1)) {
        if (n-- == 0)
            memcpy(&plane, state->clip_planes[index], sizeof(plane));
    }
    return plane;
}

static void write_clip_plane(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    put(rows[0], nth_clip_plane(state, element));
}

static void write_eye_clip_plane(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    struct matrix view = transform_of(state, TRANSFORM_VIEW);

    view = inverse_transpose(&view);
    put(rows[0], transform(nth_clip_plane(state, element), &view));
}

/* ---- Pixels ---- */

static void write_texture_factor(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    put(rows[0], from_color(state->render_states[D3DRS_TEXTUREFACTOR]));
}

static void write_stage_constant(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    put(rows[0], from_color(state->stage_states[element][D3DTSS_CONSTANT]));
}

/* Nvidia's switch for alpha to coverage puts it in the place of the alpha test. */
static bool tests_alpha(const struct shader_state *state)
{
    const uint32_t *states = state->render_states;

    if (state->multisampled && states[D3DRS_ADAPTIVETESS_Y] == MAKEFOURCC('A', 'T', 'O', 'C'))
        return false;
    return states[D3DRS_ALPHATESTENABLE] && states[D3DRS_ALPHAFUNC] != D3DCMP_ALWAYS;
}

static uint32_t fog_mode(const struct shader_state *state)
{
    uint32_t table_mode = state->render_states[D3DRS_FOGTABLEMODE];

    if (!state->render_states[D3DRS_FOGENABLE])
        return D3DFOG_NONE;
    return table_mode != D3DFOG_NONE && table_mode <= D3DFOG_LINEAR ? table_mode : FOG_FROM_VERTICES;
}

void uniforms_get_pixel_tuning(const struct shader_state *state, struct program_tuning *tuning)
{
    tuning->words[TUNING_ALPHA_TEST] = tests_alpha(state);
    tuning->words[TUNING_FOG] = fog_mode(state);
}

/* Each function passes the values within, or beyond, some distance of a centre: so one program serves them all. */
static vector alpha_test(uint32_t function, float reference)
{
    switch (function) {
    case D3DCMP_NEVER:
        return (vector){0, 0, -1};
    case D3DCMP_LESS:
        return (vector){0, 1, reference - 1};
    case D3DCMP_EQUAL:
        return (vector){reference, 1, 0};
    case D3DCMP_LESSEQUAL:
        return (vector){0, 1, reference};
    case D3DCMP_GREATER:
        return (vector){0, -1, -reference - 1};
    case D3DCMP_NOTEQUAL:
        return (vector){reference, -1, -1};
    case D3DCMP_GREATEREQUAL:
        return (vector){0, -1, -reference};
    default:
        return (vector){0};
    }
}

static void write_alpha_test(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    vector test =
        alpha_test(state->render_states[D3DRS_ALPHAFUNC], (float)(state->render_states[D3DRS_ALPHAREF] & 0xff));

    test[3] = tests_alpha(state);
    put(rows[0], test);
}

/* Table fog goes by w if the projection makes one, even for vertices that never pass through it. */
static void write_pixel_fog(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    struct matrix projection = transform_of(state, TRANSFORM_PROJECTION);
    vector parameters = fog_parameters(state, STEEP);
    vector color = from_color(state->render_states[D3DRS_FOGCOLOR]);
    float bias = float_from_bits(state->render_states[D3DRS_DEPTHBIAS]);

    parameters[3] = projection.rows[0][3] != 0 || projection.rows[1][3] != 0 || projection.rows[2][3] != 0 ||
                    projection.rows[3][3] != 1;
    color[3] = (float)fog_mode(state);
    put(rows[0], parameters);
    put(rows[1], color);
    put(rows[2], (vector){isfinite(bias) ? bias : 0});
}

static void write_bump(const struct shader_state *state, uint32_t element, float (*rows)[4])
{
    const uint32_t *stage = state->stage_states[element];

    memcpy(rows[0], &stage[D3DTSS_BUMPENVMAT00], sizeof(rows[0]));
    put(rows[1], (vector){float_from_bits(stage[D3DTSS_BUMPENVLSCALE]), float_from_bits(stage[D3DTSS_BUMPENVLOFFSET])});
}

const struct uniform_info uniform_infos[UNIFORM_KIND_COUNT] = {
    [UNIFORM_VERTEX_INT] = {BLOCK_VERTEX_CONSTANTS, 1, write_vertex_int},
    [UNIFORM_VERTEX_BOOL] = {BLOCK_VERTEX_CONSTANTS, 1, write_vertex_bool},
    [UNIFORM_LOW_MARGIN] = {BLOCK_VERTEX_CONSTANTS, UNIFORM_MARGIN_ROWS, write_margin},
    [UNIFORM_VERTEX_FLOAT] = {BLOCK_VERTEX_CONSTANTS, 1, NULL},
    [UNIFORM_HIGH_MARGIN] = {BLOCK_VERTEX_CONSTANTS, UNIFORM_MARGIN_ROWS, write_margin},
    [UNIFORM_MODEL_TO_CLIP] = {BLOCK_VERTEX_CONSTANTS, 4, write_model_to_clip},
    [UNIFORM_WORLD_VIEW] = {BLOCK_VERTEX_CONSTANTS, 4, write_world_view},
    [UNIFORM_NORMAL_MATRIX] = {BLOCK_VERTEX_CONSTANTS, 3, write_normal_matrix},
    [UNIFORM_MATERIAL] = {BLOCK_VERTEX_CONSTANTS, MATERIAL_ROWS, write_material},
    [UNIFORM_TEXTURE_MATRIX] = {BLOCK_VERTEX_CONSTANTS, 4, write_texture_matrix},
    [UNIFORM_TWEEN_FACTOR] = {BLOCK_VERTEX_CONSTANTS, 1, write_tween_factor},
    [UNIFORM_PALETTE] = {BLOCK_VERTEX_CONSTANTS, 3, write_palette},
    [UNIFORM_PROJECTION] = {BLOCK_VERTEX_STATE, 4, write_projection},
    [UNIFORM_LIGHT] = {BLOCK_VERTEX_STATE, LIGHT_ROWS, write_light},
    [UNIFORM_AMBIENT] = {BLOCK_VERTEX_STATE, 1, write_ambient},
    [UNIFORM_VERTEX_FOG] = {BLOCK_VERTEX_STATE, 1, write_vertex_fog},
    [UNIFORM_POINT_SIZE] = {BLOCK_VERTEX_STATE, 1, write_point_size},
    [UNIFORM_POINT_SCALE] = {BLOCK_VERTEX_STATE, 1, write_point_scale},
    [UNIFORM_SCREEN_TO_CLIP] = {BLOCK_VERTEX_STATE, 2, write_screen_to_clip},
    [UNIFORM_CLIP_PLANE] = {BLOCK_VERTEX_STATE, 1, write_clip_plane},
    [UNIFORM_EYE_CLIP_PLANE] = {BLOCK_VERTEX_STATE, 1, write_eye_clip_plane},
    [UNIFORM_PIXEL_INT] = {BLOCK_PIXEL_CONSTANTS, 1, write_pixel_int},
    [UNIFORM_PIXEL_BOOL] = {BLOCK_PIXEL_CONSTANTS, 1, write_pixel_bool},
    [UNIFORM_PIXEL_FLOAT] = {BLOCK_PIXEL_CONSTANTS, 1, NULL},
    [UNIFORM_PIXEL_FLOAT_CLAMPED] = {BLOCK_PIXEL_CONSTANTS, 1, write_clamped_pixel_float},
    [UNIFORM_TEXTURE_FACTOR] = {BLOCK_PIXEL_CONSTANTS, 1, write_texture_factor},
    [UNIFORM_STAGE_CONSTANT] = {BLOCK_PIXEL_CONSTANTS, 1, write_stage_constant},
    [UNIFORM_ALPHA_TEST] = {BLOCK_PIXEL_STATE, 1, write_alpha_test},
    [UNIFORM_PIXEL_FOG] = {BLOCK_PIXEL_STATE, 3, write_pixel_fog},
    [UNIFORM_BUMP] = {BLOCK_PIXEL_STATE, 2, write_bump},
};
