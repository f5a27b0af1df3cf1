/* Fixed-function vertices: transforms, blending, lighting, fog and texture coordinates.
 * Whatever no output needs is dropped later, so nothing here asks what is read. */
#include "shader/lower/lower.h"
#include "shader/lower/notation.h"

/* Keeps divisors and logarithms finite. */
static const float TINY = 1e-30f;

struct vertex {
    const struct fixed_vertex_key *key;
    ir_value position, normal; /* In camera space. */
    ir_value to_viewer;
    ir_value colors[2];
};

static ir_value normalize(struct ir *ir, ir_value vector)
{
    return MUL(vector, RSQRT(MAXIMUM(DOT3(vector, vector), NUMBER(TINY))));
}

static ir_value power(struct ir *ir, ir_value base, ir_value exponent)
{
    return EXP2(MUL(LOG2(MAXIMUM(base, NUMBER(TINY))), exponent));
}

/* The first `size` components of `vector` times as many rows of a matrix. */
static ir_value transform(struct ir *ir, ir_value vector, uint32_t size, enum uniform_kind matrix, uint32_t element)
{
    ir_value sum = ZERO;

    for (uint32_t row = 0; row < size; row++) {
        ir_value component = PICK(vector, row), matrix_row = uniform_read(ir, matrix, element, row);

        sum = row ? MAD(component, matrix_row, sum) : MUL(component, matrix_row);
    }
    return sum;
}

/* The same, with 1 as the next component if there is one. */
static ir_value transform_point(struct ir *ir, ir_value point, uint32_t size, enum uniform_kind matrix,
                                uint32_t element)
{
    ir_value sum = transform(ir, point, size, matrix, element);

    return size == 4 ? sum : ADD(sum, uniform_read(ir, matrix, element, size));
}

/* ---- Camera space ---- */

/* Windows ignores the w of a position, even where the vertex has one. */
static ir_value model_position(struct ir *ir)
{
    return MERGE(ATTRIBUTE(POSITION, 0), MASK_W, ONE);
}

struct placed {
    ir_value position, normal;
};

static struct placed place_by_matrix(struct ir *ir, const struct fixed_vertex_key *key, struct placed model,
                                     uint32_t matrix)
{
    return (struct placed){
        transform_point(ir, model.position, 3, UNIFORM_WORLD_VIEW, matrix),
        key->has_normal ? transform(ir, model.normal, 3, UNIFORM_NORMAL_MATRIX, matrix) : ZERO,
    };
}

/* The palette has no matrices for normals: inverting them all for each draw would cost more than this. */
static struct placed place_by_palette(struct ir *ir, const struct fixed_vertex_key *key, struct placed model,
                                      ir_value index)
{
    uint32_t count = key->whole_palette ? MAX_WORLD_MATRICES : MAX_HARDWARE_INDEXED_MATRICES;
    struct placed placed = {ONE, ZERO};
    ir_value point = MERGE(model.position, MASK_W, ONE);
    ir_value columns[3], determinant = ZERO;

    index = MINIMUM(MAXIMUM(index, ZERO), NUMBER((float)count - 1));
    for (uint32_t i = 0; i < 3; i++)
        columns[i] = uniform_read_at(ir, UNIFORM_PALETTE, count, index, i);
    for (uint32_t i = 0; i < 3; i++) {
        ir_value cofactors = lower_cross(ir, columns[(i + 1) % 3], columns[(i + 2) % 3]);

        placed.position = MERGE(placed.position, 1u << i, DOT4(point, columns[i]));
        placed.normal = MERGE(placed.normal, 1u << i, DOT3(model.normal, cofactors));
        determinant = DOT3(columns[i], cofactors);
    }
    placed.normal = DIV(placed.normal, SELECT(EQUAL(determinant, ZERO), ONE, determinant));
    return placed;
}

static struct placed blend(struct ir *ir, const struct fixed_vertex_key *key, struct placed model)
{
    ir_value indices = ATTRIBUTE(BLENDINDICES, 0), last_weight = ONE;
    struct placed sum = {ZERO, ZERO};

    if (key->indices == INDICES_COLOR)
        indices = MAD(SWIZZLE(indices, Z, Y, X, W), NUMBER(255), NUMBER(0.5f));
    for (uint32_t i = 0; i <= key->weight_count; i++) {
        struct placed placed =
            key->indices ? place_by_palette(ir, key, model, PICK(indices, i)) : place_by_matrix(ir, key, model, i);
        ir_value weight = i < key->weight_count ? PICK(ATTRIBUTE(BLENDWEIGHT, 0), i) : last_weight;

        if (!key->weight_count)
            return placed;
        sum.position = MAD(placed.position, weight, sum.position);
        sum.normal = MAD(placed.normal, weight, sum.normal);
        last_weight = SUB(last_weight, weight);
    }
    return sum;
}

static void place_in_camera_space(struct ir *ir, struct vertex *vertex)
{
    const struct fixed_vertex_key *key = vertex->key;
    struct placed placed = {model_position(ir), key->has_normal ? ATTRIBUTE(NORMAL, 0) : ZERO};

    if (key->tween) {
        ir_value factor = PICK(UNIFORM(TWEEN_FACTOR, 0, 0), X);

        placed.position = MERGE(lower_mix(ir, placed.position, ATTRIBUTE(POSITION, 1), factor), MASK_W, ONE);
        if (key->tween_normal)
            placed.normal = lower_mix(ir, placed.normal, ATTRIBUTE(NORMAL, 1), factor);
    }
    placed = blend(ir, key, placed);
    vertex->position = placed.position;
    vertex->normal = key->normalize ? normalize(ir, placed.normal) : placed.normal;
    vertex->to_viewer = key->local_viewer ? normalize(ir, NEGATE(placed.position)) : VECTOR(0, 0, -1, 0);
}

/* ---- Lighting ---- */

struct illumination {
    ir_value ambient, diffuse, specular;
};

/* How much of a point or spot light arrives, and from where. */
static ir_value attenuate(struct ir *ir, const struct vertex *vertex, uint32_t light, bool spot, ir_value *to_light)
{
    ir_value position = UNIFORM(LIGHT, light, LIGHT_POSITION), terms = UNIFORM(LIGHT, light, LIGHT_ATTENUATION);
    ir_value offset = SUB(position, vertex->position);
    ir_value distance = SQRT(DOT3(offset, offset));
    ir_value divisor = MAD(MAD(PICK(terms, Z), distance, PICK(terms, Y)), distance, PICK(terms, X));
    ir_value strength = SELECT(LESS(PICK(position, W), distance), ZERO, DIV(ONE, MAXIMUM(divisor, NUMBER(TINY))));
    ir_value cone, inside;

    *to_light = normalize(ir, offset);
    if (!spot)
        return strength;
    cone = UNIFORM(LIGHT, light, LIGHT_CONE);
    inside = SATURATE(MUL(SUB(DOT3(*to_light, UNIFORM(LIGHT, light, LIGHT_DIRECTION)), PICK(cone, X)), PICK(cone, Y)));
    return SELECT(LESS(ZERO, inside), MUL(strength, power(ir, inside, PICK(cone, Z))), ZERO);
}

static void add_light(struct ir *ir, const struct vertex *vertex, uint32_t light, D3DLIGHTTYPE type,
                      struct illumination *sum)
{
    ir_value to_light = UNIFORM(LIGHT, light, LIGHT_DIRECTION);
    ir_value strength =
        type == D3DLIGHT_DIRECTIONAL ? ONE : attenuate(ir, vertex, light, type == D3DLIGHT_SPOT, &to_light);
    ir_value facing = DOT3(vertex->normal, to_light);
    ir_value mirroring = DOT3(vertex->normal, normalize(ir, ADD(to_light, vertex->to_viewer)));
    ir_value highlight = power(ir, mirroring, PICK(UNIFORM(MATERIAL, 0, MATERIAL_POWER), X));

    highlight = SELECT(LESS(ZERO, MINIMUM(facing, mirroring)), MUL(highlight, strength), ZERO);
    sum->ambient = MAD(UNIFORM(LIGHT, light, LIGHT_AMBIENT), strength, sum->ambient);
    sum->diffuse = MAD(UNIFORM(LIGHT, light, LIGHT_DIFFUSE), MUL(MAXIMUM(facing, ZERO), strength), sum->diffuse);
    sum->specular = MAD(UNIFORM(LIGHT, light, LIGHT_SPECULAR), highlight, sum->specular);
}

static void light_vertex(struct ir *ir, struct vertex *vertex)
{
    const struct fixed_vertex_key *key = vertex->key;
    struct illumination sum = {UNIFORM(AMBIENT, 0, 0), ZERO, ZERO};
    ir_value material[ARRAY_COUNT(key->material_sources)], diffuse;
    uint32_t light = 0;

    for (uint32_t row = 0; row < ARRAY_COUNT(material); row++) {
        uint32_t source = key->material_sources[row];

        material[row] = source == D3DMCS_MATERIAL ? UNIFORM(MATERIAL, 0, row) : vertex->colors[source - D3DMCS_COLOR1];
    }
    for (D3DLIGHTTYPE type = D3DLIGHT_POINT; type <= D3DLIGHT_DIRECTIONAL; type++) {
        for (uint32_t i = 0; i < key->light_counts[type - D3DLIGHT_POINT]; i++)
            add_light(ir, vertex, light++, type, &sum);
    }
    diffuse = MAD(sum.ambient, material[MATERIAL_AMBIENT], material[MATERIAL_EMISSIVE]);
    diffuse = MAD(sum.diffuse, material[MATERIAL_DIFFUSE], diffuse);
    vertex->colors[0] = MERGE(material[MATERIAL_DIFFUSE], MASK_XYZ, diffuse);
    if (key->specular)
        vertex->colors[1] =
            MERGE(material[MATERIAL_SPECULAR], MASK_XYZ, MUL(sum.specular, material[MATERIAL_SPECULAR]));
}

/* ---- Texture coordinates, fog and points ---- */

static ir_value reflection(struct ir *ir, const struct vertex *vertex, ir_value to_viewer)
{
    return SUB(MUL(vertex->normal, MUL(DOT3(to_viewer, vertex->normal), NUMBER(2))), to_viewer);
}

/* The map is indexed by the normal that would mirror the same direction to a distant viewer. */
static ir_value sphere_map(struct ir *ir, const struct vertex *vertex)
{
    ir_value reflected = reflection(ir, vertex, normalize(ir, NEGATE(vertex->position)));

    return MAD(normalize(ir, ADD(reflected, VECTOR(0, 0, -1, 0))), NUMBER(0.5f), NUMBER(0.5f));
}

static ir_value texcoord_source(struct ir *ir, const struct vertex *vertex, struct texcoord_key key)
{
    switch (key.generator << 16) {
    case D3DTSS_TCI_CAMERASPACENORMAL:
        return vertex->normal;
    case D3DTSS_TCI_CAMERASPACEPOSITION:
        return vertex->position;
    case D3DTSS_TCI_CAMERASPACEREFLECTIONVECTOR:
        return reflection(ir, vertex, vertex->to_viewer);
    case D3DTSS_TCI_SPHEREMAP:
        return sphere_map(ir, vertex);
    default:
        return ATTRIBUTE(TEXCOORD, key.set);
    }
}

static ir_value texcoord(struct ir *ir, const struct vertex *vertex, uint32_t stage)
{
    struct texcoord_key key = vertex->key->texcoords[stage];
    uint32_t size = key.size;
    ir_value value;

    if (!size)
        return ZERO;
    value = texcoord_source(ir, vertex, key);
    if (key.count) {
        value = transform_point(ir, value, size, UNIFORM_TEXTURE_MATRIX, stage);
        size = key.count;
    }
    value = MERGE(VECTOR(0, 0, 0, 1), (1u << size) - 1, value);
    return key.divisor ? MERGE(value, MASK_W, PICK(value, key.divisor)) : value;
}

static ir_value fog_factor(struct ir *ir, const struct vertex *vertex)
{
    const struct fixed_vertex_key *key = vertex->key;
    ir_value distance;

    if (key->fog_mode == D3DFOG_NONE)
        return key->has_colors[1] ? PICK(ATTRIBUTE(COLOR, 1), W) : ONE;
    distance = key->range_fog ? SQRT(DOT3(vertex->position, vertex->position)) : ABS(PICK(vertex->position, Z));
    return lower_fog_factor(ir, key->fog_mode, distance, UNIFORM(VERTEX_FOG, 0, 0));
}

static ir_value point_size(struct ir *ir, const struct vertex *vertex)
{
    ir_value size = PICK(vertex->key->has_point_size ? ATTRIBUTE(PSIZE, 0) : UNIFORM(POINT_SIZE, 0, 0), X);
    ir_value scale, distance, divisor;

    if (!vertex->key->scale_points)
        return size;
    scale = UNIFORM(POINT_SCALE, 0, 0);
    distance = SQRT(DOT3(vertex->position, vertex->position));
    divisor = MAD(MAD(PICK(scale, Z), distance, PICK(scale, Y)), distance, PICK(scale, X));
    return MUL(MUL(size, PICK(scale, W)), RSQRT(MAXIMUM(divisor, NUMBER(TINY))));
}

/* ---- The program ---- */

static ir_value unproject(struct ir *ir)
{
    ir_value screen = ATTRIBUTE(POSITIONT, 0);
    ir_value reciprocal_w = PICK(screen, W);
    ir_value projected = MAD(MERGE(screen, MASK_W, ZERO), UNIFORM(SCREEN_TO_CLIP, 0, 0), UNIFORM(SCREEN_TO_CLIP, 0, 1));

    return MUL(projected, SELECT(EQUAL(reciprocal_w, ZERO), ONE, DIV(ONE, reciprocal_w)));
}

/* Games lay a pass with a shader over one with fixed function, and the depths must be equal to the bit. So a vertex
 * that is not blended takes the way that it takes in a shader: a dot product with each column of one matrix. */
static ir_value project(struct ir *ir, const struct vertex *vertex)
{
    const struct fixed_vertex_key *key = vertex->key;
    ir_value model = model_position(ir);
    ir_value position = ZERO;

    if (key->tween || key->weight_count || key->indices)
        return transform(ir, vertex->position, 4, UNIFORM_PROJECTION, 0);
    for (uint32_t i = 0; i < 4; i++)
        position = MERGE(position, 1u << i, DOT4(model, UNIFORM(MODEL_TO_CLIP, 0, i)));
    return position;
}

static ir_value varying(struct ir *ir, const struct vertex *vertex, uint8_t semantic)
{
    uint32_t usage = SEMANTIC_USAGE(semantic), index = SEMANTIC_INDEX(semantic);

    if (usage == D3DDECLUSAGE_COLOR && index < ARRAY_COUNT(vertex->colors))
        return SATURATE(vertex->colors[index]);
    if (usage == D3DDECLUSAGE_TEXCOORD && index < MAX_TEXTURE_STAGES)
        return texcoord(ir, vertex, index);
    return ZERO;
}

void lower_fixed_vertex(struct ir *ir, const struct vertex_key *key)
{
    struct vertex vertex = {.key = &key->fixed};
    struct vertex_results results = {.planes_in_eye_space = true};

    for (uint32_t i = 0; i < ARRAY_COUNT(vertex.colors); i++) {
        uint8_t semantic = SEMANTIC(D3DDECLUSAGE_COLOR, i);

        vertex.colors[i] = key->fixed.has_colors[i] ? ATTRIBUTE(COLOR, i) : lower_default_varying(ir, semantic);
    }
    if (key->fixed.pretransformed) {
        results.position = unproject(ir);
    } else {
        place_in_camera_space(ir, &vertex);
        results.clipped_position = vertex.position;
        results.position = project(ir, &vertex);
    }
    if (key->fixed.lighting)
        light_vertex(ir, &vertex);

    FOR_EACH_BIT (location, key->varyings.mask & ~(1u << LOCATION_FIXED_FOG & ~key->varyings.rare_mask)) {
        uint8_t semantic = linkage_semantic_at(&key->varyings, location), source = linkage_source_of(semantic);
        bool passed_through = key->fixed.passed_through >> linkage_find(&key->varyings, source) & 1;

        lower_write_varying(ir, location, semantic,
                            passed_through ? lower_attribute(ir, source) : varying(ir, &vertex, source));
    }
    results.fog_factor = fog_factor(ir, &vertex);
    results.point_size = point_size(ir, &vertex);
    lower_finish_vertex(ir, key, key->varyings.mask & ~key->varyings.rare_mask, &results);
}
