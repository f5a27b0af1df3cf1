/* Programs: their SPIR-V, their keys, and what outdates their blocks. */
#include "assemble.h"
#include "corpus.h"
#include "support.h"

#include <setjmp.h>
#include <spirv/unified1/spirv.h>
#include <stdarg.h>
#include <stdlib.h>
#include <cmocka.h>

static struct shader_state state;
static struct vertex_layout layout;
static struct shader *shaders[32];

static int set_up(void **unused)
{
    assert_true(corpus_count <= ARRAY_COUNT(shaders));
    for (size_t i = 0; i < corpus_count; i++)
        shaders[i] = shader_from_text(corpus[i]);
    return 0;
}

static int tear_down(void **unused)
{
    for (size_t i = 0; i < corpus_count; i++)
        shader_destroy(shaders[i]);
    return 0;
}

/* Either stage is fixed function about half of the time. */
static void randomize_draw(uint64_t *seed)
{
    randomize_state(&state, &layout, seed);
    for (enum shader_stage stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
        const struct shader *shader = shaders[random_below(seed, corpus_count)];

        state.shaders[stage] = shader_stage_of(shader) == stage ? shader : NULL;
    }
}

/* Only positions, and every state 0. */
static void reset_draw(const struct shader *vertex_shader, const struct shader *pixel_shader)
{
    memset(&state, 0, sizeof(state));
    layout = (struct vertex_layout){1, {{0, 0, D3DDECLTYPE_FLOAT3, 0, D3DDECLUSAGE_POSITION}}};
    state.layout = &layout;
    state.shaders[SHADER_VERTEX] = vertex_shader;
    state.shaders[SHADER_PIXEL] = pixel_shader;
}

/* The locations of a program's variables in one storage class, as a mask. */
static uint32_t locations_of(const struct program *program, SpvStorageClass storage)
{
    const uint32_t *words = program->spirv, *end = words + program->spirv_size / sizeof(*words);
    uint32_t *location_bits = calloc(words[3], sizeof(*location_bits)), mask = 0;

    for (const uint32_t *at = words + 5; at < end; at += *at >> SpvWordCountShift) {
        if ((*at & SpvOpCodeMask) == SpvOpDecorate && at[2] == SpvDecorationLocation)
            location_bits[at[1]] = 1u << at[3];
        if ((*at & SpvOpCodeMask) == SpvOpVariable && at[3] == storage)
            mask |= location_bits[at[2]];
    }
    free(location_bits);
    return mask;
}

static void every_shader_gives_valid_spirv_under_its_guessed_key(void **unused)
{
    for (size_t i = 0; i < corpus_count; i++) {
        struct program_key key;
        struct program *program;

        program_guess_key(shaders[i], &key);
        program = program_create(shader_stage_of(shaders[i]), shaders[i], &key);
        if (!program || !spirv_is_valid(program->spirv, program->spirv_size))
            fail_msg("%s", corpus[i]);
        program_destroy(program);
    }
}

static void any_draw_gives_valid_stages_that_meet(void **unused)
{
    for (uint64_t round = 0; round < 400; round++) {
        uint64_t seed = round;
        struct program *vertex, *pixel;

        randomize_draw(&seed);
        vertex = program_for_draw(&state, SHADER_VERTEX);
        pixel = program_for_draw(&state, SHADER_PIXEL);
        if (!spirv_is_valid(vertex->spirv, vertex->spirv_size) || !spirv_is_valid(pixel->spirv, pixel->spirv_size))
            fail_msg("seed %d is not valid", (int)round);
        if (locations_of(pixel, SpvStorageClassInput) & ~locations_of(vertex, SpvStorageClassOutput))
            fail_msg("seed %d reads a varying that is not written", (int)round);
        assert_true(process_one_vertex(&state));
        program_destroy(vertex);
        program_destroy(pixel);
    }
}

/* What a renderer keeps of one stage from draw to draw. */
struct snapshot {
    const struct shader *shader;
    struct program_key key;
    struct program_tuning tuning;
    struct program *program;
    void *blocks[BLOCK_COUNT];
};

static struct snapshot take_snapshot(enum shader_stage stage)
{
    struct snapshot snapshot = {.program = program_for_draw(&state, stage)};

    snapshot.shader = program_select(&state, stage, &snapshot.key);
    program_get_tuning(&state, stage, &snapshot.tuning);
    for (int block = 0; block < BLOCK_COUNT; block++)
        snapshot.blocks[block] = block_for_draw(snapshot.program, block, &state);
    return snapshot;
}

static void free_snapshot(struct snapshot *snapshot)
{
    for (int block = 0; block < BLOCK_COUNT; block++)
        free(snapshot->blocks[block]);
    program_destroy(snapshot->program);
}

/* The bits of enum program_dirty for what really differs from the snapshot. */
static uint32_t changes_since(const struct snapshot *snapshot, enum shader_stage stage)
{
    struct program_tuning tuning;
    struct program_key key;
    uint32_t changes = 0;

    program_get_tuning(&state, stage, &tuning);
    if (memcmp(&tuning, &snapshot->tuning, sizeof(tuning)) != 0)
        changes |= DIRTY_TUNING;
    if (program_select(&state, stage, &key) != snapshot->shader || memcmp(&key, &snapshot->key, sizeof(key)) != 0)
        return changes | (stage == SHADER_VERTEX ? DIRTY_VERTEX_KEY : DIRTY_PIXEL_KEY);
    for (int block = 0; block < BLOCK_COUNT; block++) {
        void *bytes = block_for_draw(snapshot->program, block, &state);

        if (memcmp(bytes, snapshot->blocks[block], snapshot->program->block_sizes[block]) != 0)
            changes |= 1u << block;
        free(bytes);
    }
    return changes;
}

/* Changes one word of the state for a moment. */
static void check_change(const struct snapshot *snapshots, void *word, uint32_t value, enum state_part part,
                         uint32_t index)
{
    uint32_t old, missed;

    memcpy(&old, word, sizeof(old));
    memcpy(word, &value, sizeof(value));
    missed =
        changes_since(&snapshots[SHADER_VERTEX], SHADER_VERTEX) | changes_since(&snapshots[SHADER_PIXEL], SHADER_PIXEL);
    missed &= ~program_dirty_for(&state, part, index);
    memcpy(word, &old, sizeof(old));
    if (missed)
        fail_msg("part %d, index %u also outdates 0x%x", part, index, missed);
}

static void a_change_outdates_all_that_it_alters(void **unused)
{
    for (uint64_t round = 0; round < 120; round++) {
        uint32_t three = bits_from_float(3);
        uint64_t seed = round;
        struct snapshot snapshots[SHADER_STAGE_COUNT];

        randomize_draw(&seed);
        state.software_vertex_processing = false; /* Its blocks are large, and slow to compare. */
        snapshots[SHADER_VERTEX] = take_snapshot(SHADER_VERTEX);
        snapshots[SHADER_PIXEL] = take_snapshot(SHADER_PIXEL);
        for (uint32_t i = 0; i < MAX_RENDER_STATES; i++)
            check_change(snapshots, &state.render_states[i], random_state_value(&seed), STATE_RENDER_STATE, i);
        for (uint32_t i = 0; i < MAX_STAGE_STATES; i++)
            check_change(snapshots, &state.stage_states[round % 2][i], random_state_value(&seed), STATE_STAGE_STATE, i);
        for (uint32_t i = 0; i < TRANSFORM_WORLD + 4; i++)
            check_change(snapshots, (float *)&state.transforms[i] + 3, three, STATE_TRANSFORM, i);
        check_change(snapshots, &state.material.Power, three, STATE_MATERIAL, 0);
        check_change(snapshots, &state.lights[0].Range, three, STATE_LIGHT, 0);
        check_change(snapshots, &state.light_mask, state.light_mask ^ 1, STATE_LIGHT, 0);
        check_change(snapshots, &state.clip_planes[0][0], three, STATE_CLIP_PLANE, 0);
        check_change(snapshots, &state.viewport.Height, 7, STATE_VIEWPORT, 0);
        free_snapshot(&snapshots[SHADER_VERTEX]);
        free_snapshot(&snapshots[SHADER_PIXEL]);
    }
}

static void fixed_function_state_is_free_under_shaders_and_caught_up_after(void **unused)
{
    uint32_t blocks = DIRTY_VERTEX_CONSTANTS | DIRTY_VERTEX_STATE | DIRTY_PIXEL_CONSTANTS;

    reset_draw(shaders[0], shaders[corpus_count - 1]);
    assert_int_equal(program_dirty_for(&state, STATE_TRANSFORM, TRANSFORM_WORLD), 0);
    assert_int_equal(program_dirty_for(&state, STATE_LIGHT, 0), 0);
    assert_int_equal(program_dirty_for(&state, STATE_RENDER_STATE, D3DRS_TEXTUREFACTOR), 0);
    assert_int_equal(program_dirty_for(&state, STATE_STAGE_STATE, D3DTSS_COLOROP), 0);
    reset_draw(NULL, NULL);
    assert_int_equal(program_dirty_for(&state, STATE_BINDINGS, 0) & blocks, blocks);
}

static void the_guessed_key_serves_a_usual_draw(void **unused)
{
    static const char *const pairs[][SHADER_STAGE_COUNT] = {
        {"vs_1_1|dcl_position v0|mov oPos, v0|mov oT0, v0|mov oD0, v0", "ps_1_1|tex t0|mul r0, t0, v0"},
        {"vs_2_0|dcl_position v0|mov oPos, v0|mov oT0, v0|mov oT1, v0", "ps_2_0|dcl t1|dcl_2d s0|texld oC0, t1, s0"},
        {"vs_3_0|dcl_position v0|dcl_normal o0|dcl_position o1|mov o0, v0|mov o1, v0",
         "ps_3_0|dcl_normal v5|mov oC0, v5"},
    };

    for (size_t i = 0; i < ARRAY_COUNT(pairs); i++) {
        struct shader *pair[] = {shader_from_text(pairs[i][SHADER_VERTEX]), shader_from_text(pairs[i][SHADER_PIXEL])};

        reset_draw(pair[SHADER_VERTEX], pair[SHADER_PIXEL]);
        state.textures[0].type = TEXTURE_2D;
        state.textures[3].type = TEXTURE_CUBE;
        state.render_states[D3DRS_FOGENABLE] = state.render_states[D3DRS_ALPHATESTENABLE] = true;
        for (enum shader_stage stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
            struct program_key guessed, selected;

            program_guess_key(pair[stage], &guessed);
            assert_ptr_equal(program_select(&state, stage, &selected), pair[stage]);
            assert_memory_equal(&guessed, &selected, sizeof(guessed));
        }
        shader_destroy(pair[SHADER_VERTEX]);
        shader_destroy(pair[SHADER_PIXEL]);
    }
}

static void a_program_asks_only_for_what_reaches_its_outputs(void **unused)
{
    struct shader *shader = shader_from_text("vs_2_0|dcl_position v0|dcl_normal v1|def c3, 1, 2, 3, 4|mul r1, v1, c50|"
                                             "mad r0, v0, c200, c3|add oPos, r0, c7");
    struct program *program;
    float(*rows)[4];

    reset_draw(shader, NULL);
    state.vertex_floats[7][0] = 7;
    state.vertex_floats[200][0] = 200;
    program = program_for_draw(&state, SHADER_VERTEX);
    assert_int_equal(program->input_count, 1);
    assert_int_equal(program->inputs[0].usage, D3DDECLUSAGE_POSITION);
    assert_int_equal(program->block_sizes[BLOCK_VERTEX_CONSTANTS], 2 * sizeof(*rows));
    assert_int_equal(program->block_sizes[BLOCK_VERTEX_STATE], 0);
    rows = block_for_draw(program, BLOCK_VERTEX_CONSTANTS, &state);
    assert_true(rows[0][0] == 7 && rows[1][0] == 200);
    free(rows);
    program_destroy(program);
    shader_destroy(shader);
}

/* lavapipe runs both sides of a branch, so only the SPIR-V can show this. */
static void derivatives_of_inputs_are_taken_before_a_dynamic_branch(void **unused)
{
    struct shader *shader = shader_from_text("ps_3_0|dcl_texcoord v0|dcl_2d s0|mov r0, c0|if_gt v0.x, c1.x|"
                                             "texld r0, v0, s0|dsx r1, v0|add r0, r0, r1|endif|mov oC0, r0");
    bool branched = false, sampled = false;

    reset_draw(NULL, shader);

    struct program *program = program_for_draw(&state, SHADER_PIXEL);
    const uint32_t *end = program->spirv + program->spirv_size / sizeof(*end);

    for (const uint32_t *word = program->spirv + 5; word < end; word += *word >> SpvWordCountShift) {
        const SpvOp op = *word & SpvOpCodeMask;

        branched |= op == SpvOpSelectionMerge;
        sampled |= branched && op == SpvOpImageSampleExplicitLod;
        assert_false(branched && (op == SpvOpImageSampleImplicitLod || (op >= SpvOpDPdx && op <= SpvOpFwidthCoarse)));
    }
    assert_true(sampled);
    program_destroy(program);
    shader_destroy(shader);
}

static void software_constants_are_uploaded_only_once_they_are_used(void **unused)
{
    struct shader *shader = shader_from_text("vs_1_1|mov oPos, c0[a0.x]");
    const size_t margins = 2 * 4; /* Rows of zeros, for addresses out of range. */

    reset_draw(shader, NULL);
    state.software_vertex_processing = true;
    for (int used = 0; used <= 1; used++) {
        struct program *program;

        state.software_constants = used;
        program = program_for_draw(&state, SHADER_VERTEX);
        assert_int_equal(program->block_sizes[BLOCK_VERTEX_CONSTANTS],
                         (margins + (used ? 8192 : 256)) * sizeof(float[4]));
        program_destroy(program);
    }
    shader_destroy(shader);
}

static void alpha_to_coverage_replaces_the_alpha_test_on_a_multisampled_target(void **unused)
{
    struct program_tuning untested, tested, covered;

    reset_draw(NULL, NULL);
    program_get_tuning(&state, SHADER_PIXEL, &untested);
    state.render_states[D3DRS_ALPHATESTENABLE] = true;
    state.render_states[D3DRS_ADAPTIVETESS_Y] = MAKEFOURCC('A', 'T', 'O', 'C');
    program_get_tuning(&state, SHADER_PIXEL, &tested);
    state.multisampled = true;
    program_get_tuning(&state, SHADER_PIXEL, &covered);
    assert_memory_not_equal(&tested, &untested, sizeof(untested));
    assert_memory_equal(&covered, &untested, sizeof(untested));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_shader_gives_valid_spirv_under_its_guessed_key),
        cmocka_unit_test(any_draw_gives_valid_stages_that_meet),
        cmocka_unit_test(a_change_outdates_all_that_it_alters),
        cmocka_unit_test(fixed_function_state_is_free_under_shaders_and_caught_up_after),
        cmocka_unit_test(the_guessed_key_serves_a_usual_draw),
        cmocka_unit_test(a_program_asks_only_for_what_reaches_its_outputs),
        cmocka_unit_test(derivatives_of_inputs_are_taken_before_a_dynamic_branch),
        cmocka_unit_test(software_constants_are_uploaded_only_once_they_are_used),
        cmocka_unit_test(alpha_to_coverage_replaces_the_alpha_test_on_a_multisampled_target),
    };

    return cmocka_run_group_tests(tests, set_up, tear_down);
}
