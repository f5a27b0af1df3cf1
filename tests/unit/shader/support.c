#include "support.h"

#include <spirv-tools/libspirv.h>
#include <stdio.h>
#include <stdlib.h>

bool spirv_is_valid(const uint32_t *words, size_t size)
{
    static spv_context context;
    spv_diagnostic diagnostic = NULL;
    bool valid;

    if (!context)
        context = spvContextCreate(SPV_ENV_VULKAN_1_2);
    valid = spvValidateBinary(context, words, size / sizeof(*words), &diagnostic) == SPV_SUCCESS;
    if (!valid)
        spvDiagnosticPrint(diagnostic);
    spvDiagnosticDestroy(diagnostic);
    return valid;
}

uint32_t random_below(uint64_t *seed, uint32_t limit)
{
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((*seed >> 32) * limit >> 32);
}

uint32_t random_state_value(uint64_t *seed)
{
    static const uint32_t limits[] = {2, 2, 4, 4, 4, 7, 27, 64, 260, UINT32_MAX};

    return random_below(seed, limits[random_below(seed, ARRAY_COUNT(limits))]);
}

static void randomize_floats(void *floats, size_t size, uint64_t *seed)
{
    for (size_t i = 0; i < size / sizeof(float); i++)
        ((float *)floats)[i] = (float)random_below(seed, 17) / 4 - 2;
}

static void randomize_layout(struct vertex_layout *layout, uint64_t *seed)
{
    layout->count = 0;
    for (uint32_t usage = 0; usage <= D3DDECLUSAGE_SAMPLE; usage++) {
        for (uint32_t index = 0; index < (usage == D3DDECLUSAGE_TEXCOORD ? 9 : 2); index++) {
            if (random_below(seed, usage == D3DDECLUSAGE_POSITIONT ? 5 : 2) != 0)
                continue;
            layout->elements[layout->count] =
                (D3DVERTEXELEMENT9){0, 16 * layout->count, random_below(seed, D3DDECLTYPE_UNUSED), 0, usage, index};
            layout->count++;
        }
    }
}

static void randomize_stage(uint32_t *stage, uint64_t *seed)
{
    for (int i = 0; i < MAX_STAGE_STATES; i++)
        stage[i] = random_state_value(seed);
    stage[D3DTSS_COLOROP] = random_below(seed, D3DTOP_LERP + 2);
    stage[D3DTSS_ALPHAOP] = random_below(seed, D3DTOP_LERP + 2);
    stage[D3DTSS_TEXCOORDINDEX] |= random_below(seed, 2) * random_below(seed, 6) << 16;
    stage[D3DTSS_TEXTURETRANSFORMFLAGS] |= random_below(seed, 2) * D3DTTFF_PROJECTED;
}

void randomize_state(struct shader_state *state, struct vertex_layout *layout, uint64_t *seed)
{
    randomize_layout(layout, seed);
    state->layout = layout;
    state->software_vertex_processing = random_below(seed, 4) == 0;
    state->software_constants = random_below(seed, 2);
    state->multisampled = random_below(seed, 2);
    state->points = random_below(seed, 4) == 0;
    for (int i = 0; i < MAX_SAMPLERS; i++) {
        state->textures[i].type = random_below(seed, TEXTURE_VOLUME + 1);
        state->textures[i].shadow = random_below(seed, 4) == 0;
        state->textures[i].fetch4 = random_below(seed, 4) == 0;
    }
    for (int i = 0; i < MAX_RENDER_STATES; i++)
        state->render_states[i] = random_state_value(seed);
    if (random_below(seed, 4) == 0)
        state->render_states[D3DRS_VERTEXBLEND] = D3DVBF_TWEENING + random_below(seed, 2);
    for (int i = 0; i < MAX_TEXTURE_STAGES; i++)
        randomize_stage(state->stage_states[i], seed);
    state->viewport = (D3DVIEWPORT9){1, 2, random_below(seed, 640), 480, 0, 1};
    randomize_floats(state->clip_planes, sizeof(state->clip_planes), seed);
    randomize_floats(&state->material, sizeof(state->material), seed);
    randomize_floats(state->transforms, sizeof(state->transforms), seed);
    randomize_floats(state->lights, sizeof(state->lights), seed);
    for (int i = 0; i < MAX_ACTIVE_LIGHTS; i++)
        state->lights[i].Type = random_below(seed, D3DLIGHT_DIRECTIONAL + 2);
    state->light_mask = random_state_value(seed) % (1u << MAX_ACTIVE_LIGHTS);
}

struct program *program_for_draw(const struct shader_state *state, enum shader_stage stage)
{
    struct program_key key;
    const struct shader *shader = program_select(state, stage, &key);
    struct program *program = program_create(stage, shader, &key);

    if (!program)
        abort();
    return program;
}

void *block_for_draw(const struct program *program, enum program_block block, const struct shader_state *state)
{
    void *bytes = calloc(1, MAX(program->block_sizes[block], 1));

    if (!bytes)
        abort();
    program_write_block(program, block, state, bytes);
    return bytes;
}

bool process_one_vertex(const struct shader_state *state)
{
    float output[MAXD3DDECLLENGTH][4];

    return shader_process_vertices(state, &(struct vertex_job){
                                              .count = 1,
                                              .output_layout = state->layout,
                                              .output = output,
                                              .output_stride = sizeof(output),
                                              .copy_data = true,
                                          });
}
