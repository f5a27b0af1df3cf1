/* Trimming a program's guards against 0 times infinity must change no result. The interpreter runs both forms. */
#include "assemble.h"
#include "support.h"

#include "shader/bytecode/validate.h"
#include "shader/ir/interpret.h"
#include "shader/lower/lower.h"
#include "shader/tuning.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>

enum {
    RANDOM_SHADERS = 1000,
    RUNS_PER_SHADER = 6,
    INSTRUCTIONS = 9, /* Few enough that no product of the values below overflows. */
    CONSTANTS = 4,
};

#define PICK_FROM(seed, table) (table)[random_below(seed, ARRAY_COUNT(table))]

static const char vertex_header[] = "vs_3_0|dcl_position v0|dcl_texcoord v1|dcl_position o0|dcl_texcoord o1|"
                                    "def c8, 0, 1, -2, 0.5|defi i0, 2, 0, 1, 0|";

static struct shader_state state;
static const struct vertex_layout no_elements;

struct lowered {
    struct ir ir;
    struct uniform_layout uniforms;
};

static void use_shader(enum shader_stage stage, const char *header, const char *body)
{
    char text[2048];

    snprintf(text, sizeof(text), "%s%s", header, body);
    shader_destroy((struct shader *)state.shaders[stage]);
    state.shaders[stage] = shader_from_text(text);
}

static uint32_t set_constant(uint32_t index, uint32_t component, float value)
{
    state.vertex_floats[index][component] = value;
    return program_note_constants(&state, (char *)state.vertex_floats[index] - (char *)&state, sizeof(float[4]));
}

/* As the state has it. `facts` is NULL for the general form. */
static void lower(struct lowered *lowered, enum shader_stage stage, struct guard_facts *facts)
{
    struct program_tuning tuning;
    union stage_key key;
    const struct shader *shader = program_select(&state, stage, &key.bytes);

    ir_init(&lowered->ir, stage);
    assert_true(lower_program(&lowered->ir, shader, &key));
    assert_true(uniform_layout_init(&lowered->uniforms, &lowered->ir, shader));
    program_get_tuning(&state, stage, &tuning);
    if (facts)
        assert_true(tuning_get_guard_facts(&tuning, stage, facts) && guards_trim(&lowered->ir, facts));
}

static void release(struct lowered *lowered)
{
    uniform_layout_free(&lowered->uniforms);
    ir_free(&lowered->ir);
}

/* How many guards still compare x, y or z with 0 in a stage, once both are trimmed. A w that nothing reads may keep
 * one. */
static unsigned guards_left(enum shader_stage wanted)
{
    struct guard_facts facts = {0};
    const uint32_t xyz = 7;
    unsigned count = 0;

    for (enum shader_stage stage = SHADER_VERTEX; stage <= wanted; stage++) {
        struct lowered lowered;

        lower(&lowered, stage, &facts);
        for (const struct ir_node *node = lowered.ir.nodes; node < lowered.ir.nodes + lowered.ir.count; node++)
            count += stage == wanted && node->op == IR_GUARD && (node->flags & IR_LIVE) && (node->detail & xyz);
        release(&lowered);
    }
    return count;
}

static int start(void **unused)
{
    state = (struct shader_state){.layout = &no_elements, .trims_guards = true};
    return 0;
}

static int finish(void **unused)
{
    for (enum shader_stage stage = SHADER_VERTEX; stage < SHADER_STAGE_COUNT; stage++)
        shader_destroy((struct shader *)state.shaders[stage]);
    return 0;
}

/* ---- Which guards stay ---- */

static void a_guard_stays_only_behind_what_can_be_infinite(void **unused)
{
    static const struct {
        const char *body;
        unsigned guards;
    } rows[] = {
        {"m4x4 o0, v0, c0", 0},
        {"mova a0.x, v1.x|mad o0, c0[a0.x], v0, v1", 0},
        {"nrm r0.xyz, v0|mul o0, r0, c0", 0},
        {"dp3 r0.w, v0, v0|rsq r0.w, r0.w|mul r0.xyz, v0, r0.w|dp3 o0, r0, c0", 0},
        {"mad r0, v0, v0, c8.y|rcp r0, r0.x|mul o0, r0, c0", 0},
        {"rcp_sat r0, v0.x|mul o0, r0, c0", 0},
        {"rep i0|mad r0, r0, v0, c0|endrep|mul o0, r0, c1", 0},
        {"rcp r0, v0.x|mul o0, r0, c0", 1},
        {"exp r0, v0.x|mul o0, r0, c0", 1},
        {"dp3 r0.w, v0, v0|rsq r0.w, r0.w|mul o0, v1, r0.w", 1},
        {"rep i0|mul o0, r0, c0|rcp r0, v0.x|endrep", 1},
    };

    for (size_t i = 0; i < ARRAY_COUNT(rows); i++) {
        use_shader(SHADER_VERTEX, vertex_header, rows[i].body);
        if (guards_left(SHADER_VERTEX) != rows[i].guards)
            fail_msg("%s keeps %u guards", rows[i].body, guards_left(SHADER_VERTEX));
    }
}

static void a_guard_stays_while_a_constant_that_the_shader_reads_is_unusual(void **unused)
{
    use_shader(SHADER_VERTEX, vertex_header, "m4x4 o0, v0, c0");
    set_constant(4, 0, NAN);
    assert_int_equal(guards_left(SHADER_VERTEX), 0);
    set_constant(3, 2, -3e38f);
    assert_int_not_equal(guards_left(SHADER_VERTEX), 0);
    assert_int_equal(set_constant(3, 2, 1), DIRTY_TUNING);
    assert_int_equal(guards_left(SHADER_VERTEX), 0);

    use_shader(SHADER_VERTEX, vertex_header, "mova a0.x, v1.x|mul o0, c20[a0.x], v0");
    assert_int_not_equal(guards_left(SHADER_VERTEX), 0);
}

static void a_pixel_shader_distrusts_float_textures_and_what_the_vertex_shader_cannot_vouch_for(void **unused)
{
    static const char header[] = "ps_3_0|dcl_texcoord v0|dcl_2d s1|";

    use_shader(SHADER_VERTEX, vertex_header, "mov o0, v0|mov o1, v1|rcp o1.w, v1.w");
    use_shader(SHADER_PIXEL, header, "texld r0, v0, s1|mul oC0, r0, v0.x");
    state.textures[1].type = TEXTURE_2D;
    assert_int_equal(guards_left(SHADER_PIXEL), 0);
    state.textures[1].floats = true;
    assert_int_equal(guards_left(SHADER_PIXEL), 1);
    use_shader(SHADER_PIXEL, header, "mul oC0, c0, v0.w");
    assert_int_equal(guards_left(SHADER_PIXEL), 1);
}

static void trimmed_programs_are_valid_and_made_only_where_guards_cost(void **unused)
{
    struct program *programs[SHADER_STAGE_COUNT];
    struct program_tuning tunings[SHADER_STAGE_COUNT];
    struct trimmed_program trimmed[SHADER_STAGE_COUNT];

    use_shader(SHADER_VERTEX, vertex_header, "m4x4 o0, v0, c0|nrm r0, v1|rcp r0.y, v0.x|mul o1, r0, c4");
    use_shader(SHADER_PIXEL, "ps_3_0|dcl_texcoord v0|", "dp4 r0, c0, c1|mul oC0, r0, v0");
    for (int trims = 0; trims < 2; trims++) {
        state.trims_guards = trims;
        for (enum shader_stage stage = SHADER_VERTEX; stage < SHADER_STAGE_COUNT; stage++) {
            programs[stage] = program_for_draw(&state, stage);
            program_get_tuning(&state, stage, &tunings[stage]);
        }
        program_trim((const struct program *const *)programs, tunings, trimmed);
        for (enum shader_stage stage = SHADER_VERTEX; stage < SHADER_STAGE_COUNT; stage++) {
            assert_int_equal(trimmed[stage].spirv != NULL, trims);
            assert_true(!trims || spirv_is_valid(trimmed[stage].spirv, trimmed[stage].spirv_size));
            assert_true(trimmed[stage].spirv_size < programs[stage]->spirv_size);
            free(trimmed[stage].spirv);
            program_destroy(programs[stage]);
        }
    }
}

/* ---- Random shaders ---- */

static void append(char *text, size_t size, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text + strlen(text), size - strlen(text), format, arguments);
    va_end(arguments);
}

static void append_instruction(char *text, size_t size, uint64_t *seed)
{
    static const struct {
        const char *name;
        unsigned sources;
        bool scalar;
    } opcodes[] = {{"mul", 2},       {"mul", 2},       {"mad", 3},      {"lrp", 3},       {"dp3", 2},
                   {"dp4", 2},       {"add", 2},       {"min", 2},      {"max", 2},       {"slt", 2},
                   {"frc", 1},       {"nrm", 1},       {"mov_sat", 1},  {"rcp", 1, true}, {"rsq", 1, true},
                   {"log", 1, true}, {"exp", 1, true}, {"pow", 2, true}};
    static const char *const registers[] = {"r0", "r1", "r2", "r0", "r1", "r2", "v0", "v1", "c0", "c1", "c8"};
    static const char *const swizzles[] = {".x", ".y", ".z", ".w", "", "", "", ".wzyx"}, *const signs[] = {"", "", "-"};
    static const char *const masks[] = {"", "", ".xyz", ".w", ".xz"};
    uint32_t chosen = random_below(seed, ARRAY_COUNT(opcodes)), destination = random_below(seed, 3);

    /* Vulkan leaves the sign of a zero open, and a reciprocal would show it. Adding 0 makes it positive. */
    if (!strcmp(opcodes[chosen].name, "rcp")) {
        append(text, size, "add r3, %s, c8.x|", PICK_FROM(seed, registers));
        append(text, size, "rcp r%u%s, r3.y|", destination, PICK_FROM(seed, masks));
        return;
    }
    append(text, size, "%s r%u%s", opcodes[chosen].name, destination, PICK_FROM(seed, masks));
    for (unsigned i = 0; i < opcodes[chosen].sources; i++) {
        append(text, size, ", %s", PICK_FROM(seed, signs));
        append(text, size, "%s", PICK_FROM(seed, registers));
        append(text, size, "%s", swizzles[random_below(seed, opcodes[chosen].scalar ? 4 : ARRAY_COUNT(swizzles))]);
    }
    append(text, size, "|");
}

static void write_random_body(char *text, size_t size, uint64_t *seed)
{
    static const char *const blocks[][3] = {
        {"", "", ""}, {"rep i0|", "", "endrep|"}, {"if_lt v0.x, v1.y|", "else|", "endif|"}};
    const char *const *block = PICK_FROM(seed, blocks);

    text[0] = '\0';
    for (unsigned i = 0; i < INSTRUCTIONS; i++) {
        if (i == 2 || i == 4 || i == 6)
            append(text, size, "%s", block[i / 2 - 1]);
        append_instruction(text, size, seed);
    }
    append(text, size, "mul o0, r0, v1|mad o1, r1, v0, r2");
}

static void run(const struct lowered *lowered, float inputs[2][4], float results[2][4])
{
    struct interpreter *interpreter = interpreter_create(&lowered->ir, &lowered->uniforms, &state);
    uint8_t texcoord = SEMANTIC(D3DDECLUSAGE_TEXCOORD, 0);

    assert_non_null(interpreter);
    memcpy(interpreter->attributes[SEMANTIC(D3DDECLUSAGE_POSITION, 0)], inputs[0], sizeof(inputs[0]));
    memcpy(interpreter->attributes[texcoord], inputs[1], sizeof(inputs[1]));
    assert_true(interpreter_run(interpreter));
    memcpy(results[0], interpreter->outputs[IR_OUTPUT_POSITION], sizeof(results[0]));
    memcpy(results[1], interpreter->outputs[linkage_find(&state.shaders[SHADER_VERTEX]->varyings, texcoord)],
           sizeof(results[1]));
    interpreter_destroy(interpreter);
}

/* Returns whether any result was infinite or NaN. */
static bool compare_forms(const char *body, uint64_t *seed)
{
    static const float finite[] = {0, 0, 0, 1, -1, 0.5f, 2, -3}, unusual[] = {INFINITY, -INFINITY, NAN};
    float inputs[2][4], expected[2][4], got[2][4];
    struct lowered general, trimmed;
    bool not_finite = false;

    for (uint32_t i = 0; i < 4 * CONSTANTS; i++)
        set_constant(i / 4, i % 4, random_below(seed, 40) ? PICK_FROM(seed, finite) : PICK_FROM(seed, unusual));
    for (uint32_t i = 0; i < 8; i++)
        inputs[i / 4][i % 4] = PICK_FROM(seed, finite);
    lower(&general, SHADER_VERTEX, NULL);
    lower(&trimmed, SHADER_VERTEX, &(struct guard_facts){0});
    run(&general, inputs, expected);
    run(&trimmed, inputs, got);
    release(&general);
    release(&trimmed);
    for (uint32_t i = 0; i < 8; i++) {
        float a = expected[i / 4][i % 4], b = got[i / 4][i % 4];

        if (a != b && !(isnan(a) && isnan(b)))
            fail_msg("%s: result %u is %g, not %g", body, i, b, a);
        not_finite |= !isfinite(a);
    }
    return not_finite;
}

static void trimming_changes_no_result_of_a_random_shader(void **unused)
{
    unsigned not_finite = 0;
    uint64_t seed = 1;

    for (unsigned i = 0; i < RANDOM_SHADERS; i++) {
        char body[1024];

        write_random_body(body, sizeof(body), &seed);
        use_shader(SHADER_VERTEX, vertex_header, body);
        for (unsigned k = 0; k < RUNS_PER_SHADER; k++)
            not_finite += compare_forms(body, &seed);
    }
    assert_true(not_finite > RANDOM_SHADERS * RUNS_PER_SHADER / 20);
}

int main(void)
{
#define TEST(name) cmocka_unit_test_setup_teardown(name, start, finish)
    const struct CMUnitTest tests[] = {
        TEST(a_guard_stays_only_behind_what_can_be_infinite),
        TEST(a_guard_stays_while_a_constant_that_the_shader_reads_is_unusual),
        TEST(a_pixel_shader_distrusts_float_textures_and_what_the_vertex_shader_cannot_vouch_for),
        TEST(trimmed_programs_are_valid_and_made_only_where_guards_cost),
        TEST(trimming_changes_no_result_of_a_random_shader),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
