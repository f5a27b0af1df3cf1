/* The keys of fixed function. States may hold any value, so each is brought into its range here. */
#include "shader/key.h"
#include "shader/uniforms.h"
#include "shader/vertex_element.h"

/* ---- Vertices ---- */

/* What a layout offers to fixed function. */
struct attributes {
    uint16_t present[16]; /* By usage, a bit for each usage index. */
    uint8_t texcoord_sizes[16];
    uint8_t indices_type;
};

static void find_attributes(const struct vertex_layout *layout, struct attributes *attributes)
{
    for (const D3DVERTEXELEMENT9 *element = layout->elements; element < layout->elements + layout->count; element++) {
        if (element->Usage > D3DDECLUSAGE_SAMPLE || element->UsageIndex >= 16 || element->Type >= D3DDECLTYPE_UNUSED)
            continue;
        attributes->present[element->Usage] |= 1u << element->UsageIndex;
        if (element->Usage == D3DDECLUSAGE_TEXCOORD)
            attributes->texcoord_sizes[element->UsageIndex] = element_types[element->Type].components;
        else if (element->Usage == D3DDECLUSAGE_BLENDINDICES && element->UsageIndex == 0)
            attributes->indices_type = element->Type;
    }
}

static bool has(const struct attributes *attributes, D3DDECLUSAGE usage, uint32_t index)
{
    return attributes->present[usage] >> index & 1;
}

static void select_blending(const uint32_t *states, const struct attributes *attributes, struct fixed_vertex_key *key)
{
    uint32_t mode = states[D3DRS_VERTEXBLEND];

    if (mode == D3DVBF_TWEENING) {
        key->tween = has(attributes, D3DDECLUSAGE_POSITION, 1);
        key->tween_normal = has(attributes, D3DDECLUSAGE_NORMAL, 1);
        return;
    }
    if (mode >= D3DVBF_1WEIGHTS && mode <= D3DVBF_3WEIGHTS && has(attributes, D3DDECLUSAGE_BLENDWEIGHT, 0))
        key->weight_count = mode;
    if ((key->weight_count || mode == D3DVBF_0WEIGHTS) && states[D3DRS_INDEXEDVERTEXBLENDENABLE] &&
        has(attributes, D3DDECLUSAGE_BLENDINDICES, 0))
        key->indices = attributes->indices_type == D3DDECLTYPE_D3DCOLOR ? INDICES_COLOR : INDICES_PLAIN;
}

static void select_lighting(const struct shader_state *state, struct fixed_vertex_key *key)
{
    static const uint8_t source_states[] = {
        [MATERIAL_DIFFUSE] = D3DRS_DIFFUSEMATERIALSOURCE,
        [MATERIAL_AMBIENT] = D3DRS_AMBIENTMATERIALSOURCE,
        [MATERIAL_SPECULAR] = D3DRS_SPECULARMATERIALSOURCE,
        [MATERIAL_EMISSIVE] = D3DRS_EMISSIVEMATERIALSOURCE,
    };
    const uint32_t *states = state->render_states;

    key->lighting = true;
    key->specular = states[D3DRS_SPECULARENABLE];
    FOR_EACH_BIT (slot, state->light_mask) {
        uint32_t type = state->lights[slot].Type - D3DLIGHT_POINT;

        if (type < ARRAY_COUNT(key->light_counts))
            key->light_counts[type]++;
    }
    for (size_t row = 0; states[D3DRS_COLORVERTEX] && row < ARRAY_COUNT(source_states); row++) {
        uint32_t source = states[source_states[row]];

        if ((source == D3DMCS_COLOR1 || source == D3DMCS_COLOR2) && key->has_colors[source - D3DMCS_COLOR1])
            key->material_sources[row] = source;
    }
}

static struct texcoord_key select_texcoord(const uint32_t *stage, const struct attributes *attributes,
                                           bool pretransformed)
{
    uint32_t generator = stage[D3DTSS_TEXCOORDINDEX] >> 16, set = stage[D3DTSS_TEXCOORDINDEX] & 0xffff;
    uint32_t count = stage[D3DTSS_TEXTURETRANSFORMFLAGS] & ~D3DTTFF_PROJECTED;
    struct texcoord_key key = {0};

    if (generator && generator <= D3DTSS_TCI_SPHEREMAP >> 16 && !pretransformed) {
        key.generator = generator;
        key.size = generator == D3DTSS_TCI_SPHEREMAP >> 16 ? 2 : 3;
    } else if (set < ARRAY_COUNT(attributes->texcoord_sizes) && attributes->texcoord_sizes[set]) {
        key.set = set;
        key.size = attributes->texcoord_sizes[set];
    }
    /* Drivers take D3DTTFF_COUNT1, like any unknown count, for no transform. */
    if (count < D3DTTFF_COUNT2 || count > D3DTTFF_COUNT4)
        count = 0;
    if (!pretransformed)
        key.count = count;
    if (stage[D3DTSS_TEXTURETRANSFORMFLAGS] & D3DTTFF_PROJECTED) {
        uint32_t components = count ? count : key.size;

        if (key.count || (components > 2 && components <= key.size))
            key.divisor = components - 1;
    }
    return key;
}

/* ps_3_0 can read any attribute of a pretransformed vertex, as far as the program has inputs to spare. */
static uint32_t select_passed_through(const struct linkage *varyings, const struct attributes *attributes)
{
    uint32_t made = ((1u << (LOCATION_TEXCOORD + MAX_TEXTURE_STAGES)) - 1) & ~varyings->rare_mask;
    int spare = PROGRAM_MAX_INPUTS - 2 - __builtin_popcount(varyings->mask & made); /* Less position and size. */
    uint32_t passed = 0;

    FOR_EACH_BIT (location, varyings->mask & ~made) {
        uint8_t semantic = linkage_semantic_at(varyings, location);

        if (has(attributes, SEMANTIC_USAGE(semantic), SEMANTIC_INDEX(semantic)) && spare-- > 0)
            passed |= 1u << location;
    }
    return passed;
}

void key_select_fixed_vertex(const struct shader_state *state, bool software, struct vertex_key *key)
{
    const uint32_t *states = state->render_states;
    struct fixed_vertex_key *fixed = &key->fixed;
    struct attributes attributes = {0};
    bool uses_normal = states[D3DRS_LIGHTING];

    find_attributes(state->layout, &attributes);
    fixed->has_colors[0] = has(&attributes, D3DDECLUSAGE_COLOR, 0);
    fixed->has_colors[1] = has(&attributes, D3DDECLUSAGE_COLOR, 1);
    fixed->has_point_size = key->points && has(&attributes, D3DDECLUSAGE_PSIZE, 0);
    FOR_EACH_BIT (stage, linkage_stages_in(key->varyings.mask)) {
        fixed->texcoords[stage] = select_texcoord(state->stage_states[stage], &attributes, fixed->pretransformed);
        uses_normal |= fixed->texcoords[stage].generator != 0;
    }
    if (fixed->pretransformed) {
        fixed->passed_through = select_passed_through(&key->varyings, &attributes);
        return;
    }

    fixed->has_normal = uses_normal && has(&attributes, D3DDECLUSAGE_NORMAL, 0);
    fixed->normalize = fixed->has_normal && states[D3DRS_NORMALIZENORMALS];
    fixed->local_viewer = uses_normal && states[D3DRS_LOCALVIEWER];
    fixed->scale_points = key->points && states[D3DRS_POINTSCALEENABLE];
    if (states[D3DRS_VERTEXBLEND])
        select_blending(states, &attributes, fixed);
    fixed->whole_palette = fixed->indices && software;
    if (states[D3DRS_LIGHTING])
        select_lighting(state, fixed);
    if (states[D3DRS_FOGENABLE] && states[D3DRS_FOGTABLEMODE] == D3DFOG_NONE &&
        states[D3DRS_FOGVERTEXMODE] <= D3DFOG_LINEAR) {
        fixed->fog_mode = states[D3DRS_FOGVERTEXMODE];
        fixed->range_fog = fixed->fog_mode && states[D3DRS_RANGEFOGENABLE];
    }
}

/* ---- Pixels ---- */

#define READS(argument) (1u << D3DTA_##argument)

/* A bit for each of ARG0 to ARG2 that an operation takes. */
static uint32_t arguments_of(uint32_t op)
{
    switch (op) {
    case D3DTOP_SELECTARG1:
    case D3DTOP_PREMODULATE:
        return 2;
    case D3DTOP_SELECTARG2:
        return 4;
    case D3DTOP_BUMPENVMAP:
    case D3DTOP_BUMPENVMAPLUMINANCE:
        return 0;
    case D3DTOP_MULTIPLYADD:
    case D3DTOP_LERP:
        return 7;
    default:
        return 6;
    }
}

static bool op_reads_texture(uint32_t op)
{
    return op == D3DTOP_BLENDTEXTUREALPHA || op == D3DTOP_BLENDTEXTUREALPHAPM || stage_op_is_bump(op);
}

/* Whether an argument of the stage's colour is its texture. */
static bool color_takes_texture(const uint32_t *stage)
{
    static const uint8_t names[] = {D3DTSS_COLORARG0, D3DTSS_COLORARG1, D3DTSS_COLORARG2};

    FOR_EACH_BIT (i, arguments_of(stage[D3DTSS_COLOROP])) {
        if ((stage[names[i]] & D3DTA_SELECTMASK) == D3DTA_TEXTURE)
            return true;
    }
    return false;
}

/* The cascade ends at a stage that is off, or whose colour needs a texture that is not there. */
static bool stage_is_on(const struct shader_state *state, uint32_t index)
{
    const uint32_t *stage = state->stage_states[index];

    return stage[D3DTSS_COLOROP] != D3DTOP_DISABLE &&
           (state->textures[index].type != TEXTURE_NONE || !color_takes_texture(stage));
}

/* `names` are the states of the operation, then of its arguments. Returns a READS() bit for each input. */
static uint32_t select_combiner(const uint32_t *stage, const uint8_t names[4], bool has_texture,
                                struct combiner_key *key)
{
    uint32_t op = stage[names[0]], reads = 0;

    if (op <= D3DTOP_DISABLE || op > D3DTOP_LERP)
        return 0;
    key->op = op;
    FOR_EACH_BIT (i, arguments_of(op)) {
        key->arguments[i] = stage[names[i + 1]] & (D3DTA_SELECTMASK | D3DTA_COMPLEMENT | D3DTA_ALPHAREPLICATE);
        reads |= 1u << (key->arguments[i] & D3DTA_SELECTMASK);
    }
    /* An operation on the alpha of a texture that is not there passes the current alpha on. */
    if ((reads & READS(TEXTURE)) && !has_texture) {
        *key = (struct combiner_key){D3DTOP_SELECTARG1, {0, D3DTA_CURRENT}};
        return 0;
    }
    return reads | (op_reads_texture(op) ? READS(TEXTURE) : 0);
}

uint32_t key_select_fixed_pixel(const struct shader_state *state, struct pixel_key *key)
{
    static const uint8_t color_states[] = {D3DTSS_COLOROP, D3DTSS_COLORARG0, D3DTSS_COLORARG1, D3DTSS_COLORARG2};
    static const uint8_t alpha_states[] = {D3DTSS_ALPHAOP, D3DTSS_ALPHAARG0, D3DTSS_ALPHAARG1, D3DTSS_ALPHAARG2};
    uint32_t locations = 1u << LOCATION_COLOR;
    bool premodulated = false;

    for (uint32_t i = 0; i < MAX_TEXTURE_STAGES && stage_is_on(state, i); i++) {
        const uint32_t *stage = state->stage_states[i];
        bool has_texture = state->textures[i].type != TEXTURE_NONE;
        uint32_t reads = select_combiner(stage, color_states, has_texture, &key->stages[i].color);

        /* A bump stage leaves alpha alone, and a dot product fills it. */
        if (!stage_op_is_bump(key->stages[i].color.op) && key->stages[i].color.op != D3DTOP_DOTPRODUCT3)
            reads |= select_combiner(stage, alpha_states, has_texture, &key->stages[i].alpha);
        if (has_texture && ((reads & READS(TEXTURE)) || premodulated)) {
            key->samplers[i] = key_for_sampler(state, i, TEXTURE_NONE);
            key->samplers[i].projected = stage_is_projected(state, i);
            locations |= 1u << (LOCATION_TEXCOORD + i);
        }
        if (reads & READS(SPECULAR))
            locations |= 1u << (LOCATION_COLOR + 1);
        if (stage[D3DTSS_RESULTARG] == D3DTA_TEMP)
            key->temp_results |= 1u << i;
        premodulated = key->stages[i].color.op == D3DTOP_PREMODULATE || key->stages[i].alpha.op == D3DTOP_PREMODULATE;
        key->stage_count++;
    }
    key->specular = state->render_states[D3DRS_SPECULARENABLE];
    key->fog = state->render_states[D3DRS_FOGENABLE];
    return locations | (uint32_t)key->specular << (LOCATION_COLOR + 1) | (uint32_t)key->fog << LOCATION_FIXED_FOG;
}
