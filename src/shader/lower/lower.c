/* What bytecode and fixed function share. */
#include "shader/lower/lower.h"

#include "shader/lower/notation.h"
#include "shader/vertex_element.h"

enum {
    VARIABLE_FOGGED_COLOR = IR_MAX_VARIABLES - 1,
};

bool lower_program(struct ir *ir, const struct shader *shader, const union stage_key *key)
{
    if (shader) {
        lower_bytecode(ir, shader, key);
        return ir_finish(ir);
    }
    if (ir->stage == SHADER_VERTEX)
        lower_fixed_vertex(ir, &key->vertex);
    else
        lower_fixed_pixel(ir, &key->pixel);
    ir_op(ir, IR_RETURN, ZERO);
    return ir_finish(ir);
}

/* ---- Arithmetic ---- */

static bool may_be_zero(const struct ir_node *node)
{
    const float *value = node->constant;

    return node->op != IR_CONSTANT || value[0] == 0 || value[1] == 0 || value[2] == 0 || value[3] == 0;
}

/* Both factors are guarded if either needs it, since only then is the product one instruction on AMD's and NVIDIA's
 * GPUs. For the others, guards_trim() takes out what it can. */
static ir_value guard(struct ir *ir, ir_value factor, ir_value other)
{
    if (ir->failed || factor == other)
        return factor;

    const struct ir_node *own = &ir->nodes[factor], *others = &ir->nodes[other];
    bool is_finite = own->flags & IR_FINITE;
    if (!may_be_zero(others) || (is_finite && (own->op == IR_CONSTANT || (others->flags & IR_FINITE))))
        return factor;
    return ir_node(ir, IR_GUARD, GUARD_ZERO_MASK, 0, factor, other);
}

ir_value lower_multiply(struct ir *ir, ir_value a, ir_value b)
{
    return MUL(guard(ir, a, b), guard(ir, b, a));
}

ir_value lower_multiply_add(struct ir *ir, ir_value a, ir_value b, ir_value addend)
{
    return MAD(guard(ir, a, b), guard(ir, b, a), addend);
}

ir_value lower_dot(struct ir *ir, uint32_t components, ir_value a, ir_value b)
{
    return ir_node(ir, IR_DOT, components, 0, guard(ir, a, b), guard(ir, b, a));
}

ir_value lower_cross(struct ir *ir, ir_value a, ir_value b)
{
    return SUB(MUL(SWIZZLE(a, Y, Z, X, W), SWIZZLE(b, Z, X, Y, W)),
               MUL(SWIZZLE(a, Z, X, Y, W), SWIZZLE(b, Y, Z, X, W)));
}

ir_value lower_mix(struct ir *ir, ir_value from, ir_value to, ir_value amount)
{
    return MAD(SUB(to, from), amount, from);
}

ir_value lower_fog_factor(struct ir *ir, D3DFOGMODE mode, ir_value distance, ir_value parameters)
{
    static const float log2_of_e = 1.44269504f;
    ir_value depth;

    if (mode == D3DFOG_LINEAR)
        return MUL(SUB(PICK(parameters, X), distance), PICK(parameters, Y));
    depth = MUL(distance, PICK(parameters, Z));
    return EXP2(MUL(mode == D3DFOG_EXP2 ? MUL(depth, depth) : depth, NUMBER(-log2_of_e)));
}

/* ---- Textures ---- */

/* Fetch4 starts at the texel that point sampling would pick; a gather starts half a texel before. */
static ir_value fetch4(struct ir *ir, const struct sample *sample)
{
    static const float nearly_half = 0.5f - 1.0f / 512;
    ir_value size = ir_node(ir, IR_TEXTURE_SIZE, 0, sample->sampler, ZERO);
    ir_value coordinates = ADD(sample->coordinates, DIV(NUMBER(nearly_half), size));

    return SWIZZLE(ir_node(ir, IR_GATHER, 0, sample->sampler, coordinates), Z, X, Y, W);
}

/* This comes after filtering, as it did on the cards of Direct3D 9's time. */
static ir_value decode_srgb(struct ir *ir, ir_value color)
{
    ir_value curve = EXP2(MUL(NUMBER(2.4f), LOG2(MAD(color, NUMBER(1 / 1.055f), NUMBER(0.055f / 1.055f)))));

    return MERGE(color, MASK_XYZ, SELECT(LESS(color, NUMBER(0.04045f)), MUL(color, NUMBER(1 / 12.92f)), curve));
}

/* Vulkan clamps the depth that is compared only for UNORM formats. Where a float stands in for 24 bits, as on all of
 * AMD's cards, whatever lies beyond the light's far plane would be in shadow. */
static ir_value clamp_compared_depth(struct ir *ir, const struct sample *sample)
{
    if (!sample->key.shadow)
        return sample->coordinates;
    return MERGE(sample->coordinates, sample->key.type == TEXTURE_CUBE ? MASK_W : MASK_Z,
                 SATURATE(sample->coordinates));
}

ir_value lower_sample(struct ir *ir, const struct sample *sample)
{
    ir_value texel;

    ir->samplers[sample->sampler] = (struct program_sampler){sample->key.type, sample->key.shadow};
    if (sample->key.fetch4)
        return fetch4(ir, sample);
    texel = ir_node(ir, sample->op, 0, sample->sampler, clamp_compared_depth(ir, sample), sample->level[0],
                    sample->level[1]);
    return sample->key.srgb ? decode_srgb(ir, texel) : texel;
}

ir_value lower_project(struct ir *ir, ir_value coordinates)
{
    return MUL(coordinates, DIV(ONE, PICK(coordinates, W)));
}

ir_value lower_bump(struct ir *ir, uint32_t stage, ir_value coordinates, ir_value bump)
{
    ir_value terms = MUL(UNIFORM(BUMP, stage, 0), SWIZZLE(bump, X, X, Y, Y));

    return MERGE(coordinates, MASK_XY, ADD(coordinates, ADD(terms, SWIZZLE(terms, Z, W, Z, W))));
}

ir_value lower_bump_luminance(struct ir *ir, uint32_t stage, ir_value bump)
{
    ir_value parameters = UNIFORM(BUMP, stage, 1);

    return MAD(PICK(bump, Z), PICK(parameters, X), PICK(parameters, Y));
}

/* ---- Cylindrical wrapping ----
 *
 * With D3DRS_WRAPn, a coordinate goes from vertex to vertex the short way round, which may lead from 1 over to 0.
 * No stage here sees a whole triangle, but interpolation can tell. Call a vertex high if its u is at least 1/2, and
 * let it pass on h, which is 1 if it is and else 0, and h * u. Once all three are interpolated,
 * (hu - h * u) / (h * (1 - h)) is the mean u of the high vertices less that of the low ones. If that exceeds 1/2,
 * the short way is round the back, so the high vertices count 1 less: the coordinate is u - h. */

static ir_value wrap_helper(struct ir *ir, ir_value pair)
{
    return SELECT(AT_LEAST(pair, NUMBER(0.5f)), MERGE(pair, MASK_XY, ONE), ZERO);
}

static ir_value unwrap(struct ir *ir, ir_value coordinates, ir_value helper)
{
    static const float rounding_error = 1e-5f;
    ir_value high = SWIZZLE(helper, X, Y, X, Y);
    ir_value variance = MUL(high, SUB(ONE, high));
    ir_value gap = DIV(SUB(SWIZZLE(helper, Z, W, Z, W), MUL(high, coordinates)), variance);

    gap = SELECT(LESS(NUMBER(rounding_error), ABS(variance)), gap, ZERO);
    return SELECT(LESS(NUMBER(0.5f), gap), SUB(coordinates, high), coordinates);
}

/* ---- Vertices ---- */

void lower_write_varying(struct ir *ir, uint32_t location, uint8_t semantic, ir_value value)
{
    if (SEMANTIC_USAGE(semantic) >= USAGE_WRAP_XY) {
        uint32_t first = SEMANTIC_USAGE(semantic) == USAGE_WRAP_XY ? X : Z;

        value = wrap_helper(ir, SWIZZLE(value, first, first + 1, first, first + 1));
    }
    OUTPUT(location, value);
}

ir_value lower_default_varying(struct ir *ir, uint8_t semantic)
{
    return semantic == SEMANTIC(D3DDECLUSAGE_COLOR, 0) ? ONE : ZERO;
}

void lower_finish_vertex(struct ir *ir, const struct vertex_key *key, uint32_t locations,
                         const struct vertex_results *results)
{
    enum uniform_kind planes = results->planes_in_eye_space ? UNIFORM_EYE_CLIP_PLANE : UNIFORM_CLIP_PLANE;
    ir_value position = results->position;

    if (locations >> LOCATION_FIXED_FOG & 1)
        OUTPUT(LOCATION_FIXED_FOG, MERGE(position, MASK_XY, SATURATE(results->fog_factor)));
    ir->clip_distance_count = key->clip_plane_count;
    for (uint32_t i = 0; i < key->clip_plane_count; i++)
        OUTPUT(IR_OUTPUT_CLIP_DISTANCE + i, DOT4(results->clipped_position, uniform_read(ir, planes, i, 0)));
    if (key->points) {
        ir_value limits = UNIFORM(POINT_SIZE, 0, 0);
        ir_value size = MINIMUM(MAXIMUM(results->point_size, PICK(limits, Y)), PICK(limits, Z));

        /* Vulkan would give a point of no size one pixel, so it is moved out of view. */
        position = SELECT(LESS(ZERO, size), position, VECTOR(4, 4, 4, 1));
        OUTPUT(IR_OUTPUT_POINT_SIZE, size);
    }
    OUTPUT(IR_OUTPUT_POSITION, position);
}

/* ---- Pixels ---- */

ir_value lower_varying(struct ir *ir, const struct pixel_key *key, uint32_t location, uint8_t semantic, bool centroid)
{
    enum ir_interpolation interpolation = centroid ? IR_CENTROID : IR_SMOOTH;
    struct linkage helpers = {0};
    ir_value value;

    if (key->sprite && SEMANTIC_USAGE(semantic) == D3DDECLUSAGE_TEXCOORD)
        return MERGE(VECTOR(0, 0, 0, 1), MASK_XY, BUILTIN(POINT_COORDINATES));
    if (SEMANTIC_USAGE(semantic) == D3DDECLUSAGE_COLOR)
        interpolation = key->flat ? IR_FLAT : IR_CENTROID;
    if (key->per_sample && interpolation != IR_FLAT)
        interpolation = IR_PER_SAMPLE;
    value = ir_node(ir, IR_VARYING, interpolation, location, ZERO);
    if (SEMANTIC_USAGE(semantic) != D3DDECLUSAGE_TEXCOORD || !key->wrapping.taken)
        return value;

    linkage_add_wrap_helpers(&helpers, &key->wrapping);
    for (uint32_t half = 0; half < 2; half++) {
        uint32_t wrapped = wrapping_mask(&key->wrapping, SEMANTIC_INDEX(semantic), half);
        uint32_t helper = linkage_find(&helpers, SEMANTIC(USAGE_WRAP_XY + half, SEMANTIC_INDEX(semantic)));

        if (helper != LOCATION_NONE)
            value = MERGE(value, wrapped, unwrap(ir, value, ir_node(ir, IR_VARYING, interpolation, helper, ZERO)));
    }
    return value;
}

/* A word of the tuning: the pipeline's if it has one, which lets its compiler drop the branches. */
static ir_value tuned(struct ir *ir, uint32_t word, ir_value from_block)
{
    ir_value from_pipeline = ir_node(ir, IR_TUNING, 0, word, ZERO);

    return SELECT(LESS(from_pipeline, ZERO), from_block, from_pipeline);
}

void lower_alpha_test(struct ir *ir, ir_value color)
{
    ir_value test = UNIFORM(ALPHA_TEST, 0, 0);
    ir_value alpha;

    ir_op(ir, IR_IF, NOT_EQUAL(tuned(ir, TUNING_ALPHA_TEST, PICK(test, W)), ZERO));
    alpha = FLOOR(MAD(SATURATE(PICK(color, W)), NUMBER(255), NUMBER(0.5f)));
    ir_op(ir, IR_KILL, LESS(PICK(test, Z), MUL(ABS(SUB(alpha, PICK(test, X))), PICK(test, Y))));
    ir_op(ir, IR_END_IF, ZERO);
}

static ir_value table_fog_factor(struct ir *ir, ir_value mode, ir_value varying)
{
    ir_value parameters = UNIFORM(PIXEL_FOG, 0, 0);
    ir_value w = PICK(varying, W);
    /* AMD's and Intel's cards fog by the depth that the pixel is given, which has the bias in it. */
    ir_value depth = ADD(DIV(PICK(varying, Z), w), PICK(UNIFORM(PIXEL_FOG, 0, 2), X));
    ir_value distance = SELECT(NOT_EQUAL(PICK(parameters, W), ZERO), w, depth);
    ir_value factor = lower_fog_factor(ir, D3DFOG_LINEAR, distance, parameters);

    for (D3DFOGMODE other = D3DFOG_EXP; other <= D3DFOG_EXP2; other++)
        factor = SELECT(EQUAL(mode, NUMBER((float)other)), lower_fog_factor(ir, other, distance, parameters), factor);
    return factor;
}

ir_value lower_pixel_fog(struct ir *ir, ir_value color)
{
    ir_value fog_color = UNIFORM(PIXEL_FOG, 0, 1);
    ir_value mode = tuned(ir, TUNING_FOG, PICK(fog_color, W));
    ir_value varying, factor;

    ir_set(ir, VARIABLE_FOGGED_COLOR, color);
    ir_op(ir, IR_IF, NOT_EQUAL(mode, ZERO));
    varying = ir_node(ir, IR_VARYING, IR_SMOOTH, LOCATION_FIXED_FOG, ZERO);
    factor =
        SATURATE(SELECT(EQUAL(mode, NUMBER(FOG_FROM_VERTICES)), PICK(varying, X), table_fog_factor(ir, mode, varying)));
    ir_set(ir, VARIABLE_FOGGED_COLOR, MERGE(color, MASK_XYZ, lower_mix(ir, fog_color, color, factor)));
    ir_op(ir, IR_END_IF, ZERO);
    return ir_get(ir, VARIABLE_FOGGED_COLOR);
}

/* ---- Vertex attributes ---- */

/* Floats hold every integer of 16 bits, so this is exact. */
static ir_value convert_from_unorm(struct ir *ir, ir_value fetched, const struct element_type *type)
{
    float range = (float)(1u << type->bits), half = range / 2;
    ir_value value = FLOOR(MAD(fetched, NUMBER(range - 1), NUMBER(0.5f)));

    if (type->is_signed)
        value = SELECT(AT_LEAST(value, NUMBER(half)), SUB(value, NUMBER(range)), value);
    if (type->normalized)
        value = MAXIMUM(DIV(value, NUMBER(type->is_signed ? half - 1 : range - 1)), NUMBER(-1));
    return MERGE(VECTOR(0, 0, 0, 1), (1u << type->components) - 1, value);
}

ir_value lower_attribute(struct ir *ir, uint8_t semantic)
{
    const struct input_conversions *conversions = ir->conversions;
    ir_value fetched = ir_node(ir, IR_ATTRIBUTE, 0, semantic, ZERO);

    for (uint32_t i = 0; conversions && i < conversions->count; i++) {
        if (SEMANTIC(conversions->items[i].usage, conversions->items[i].usage_index) == semantic)
            return convert_from_unorm(ir, fetched, &element_types[conversions->items[i].type]);
    }
    return fetched;
}
