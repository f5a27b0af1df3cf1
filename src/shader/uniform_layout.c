/* Packs the elements that a program reads into its blocks, and fills the blocks for a draw. */
#include "shader/bytecode/validate.h"
#include "shader/uniforms.h"

#include <stdlib.h>

/* Until the layout is made, a node's `detail` holds the kind and the row, and `index` the element or the count. */
enum {
    ROW_SHIFT = 8,
    KIND_MASK = (1 << ROW_SHIFT) - 1,
};

ir_value uniform_read(struct ir *ir, enum uniform_kind kind, uint32_t element, uint32_t row)
{
    return ir_node(ir, IR_UNIFORM, kind | row << ROW_SHIFT, element, IR_ZERO);
}

ir_value uniform_read_at(struct ir *ir, enum uniform_kind kind, uint32_t count, ir_value element, uint32_t row)
{
    return ir_node(ir, IR_UNIFORM_AT, kind | row << ROW_SHIFT, count, element);
}

/* One entry for each element of each kind, up to the last that is read. */
struct placement {
    uint32_t counts[UNIFORM_KIND_COUNT], starts[UNIFORM_KIND_COUNT];
    uint32_t indexed_counts[UNIFORM_KIND_COUNT];
    uint32_t total;
    uint16_t *rows; /* First whether the element is read, then its first row in the block. */
};

static bool reads_uniform(const struct ir_node *node)
{
    return (node->flags & IR_LIVE) && (node->op == IR_UNIFORM || node->op == IR_UNIFORM_AT);
}

static void count_elements(struct placement *placement, const struct ir *ir)
{
    for (const struct ir_node *node = ir->nodes; node < ir->nodes + ir->count; node++) {
        uint32_t kind = node->detail & KIND_MASK;

        if (!reads_uniform(node))
            continue;
        if (node->op == IR_UNIFORM_AT)
            placement->indexed_counts[kind] = node->index;
        placement->counts[kind] = MAX(placement->counts[kind], node->index + (node->op == IR_UNIFORM));
    }
    if (placement->indexed_counts[UNIFORM_VERTEX_FLOAT]) {
        placement->counts[UNIFORM_LOW_MARGIN] = placement->indexed_counts[UNIFORM_LOW_MARGIN] = 1;
        placement->counts[UNIFORM_HIGH_MARGIN] = placement->indexed_counts[UNIFORM_HIGH_MARGIN] = 1;
    }
    for (uint32_t kind = 0; kind < UNIFORM_KIND_COUNT; kind++) {
        placement->starts[kind] = placement->total;
        placement->total += placement->counts[kind];
    }
}

/* Kinds are in the order of their blocks. */
static void place_elements(struct uniform_layout *layout, struct placement *placement)
{
    uint32_t run_count = 0;

    for (uint32_t kind = 0; kind < UNIFORM_KIND_COUNT; kind++) {
        const struct uniform_info *info = &uniform_infos[kind];
        uint16_t *rows = placement->rows + placement->starts[kind];
        struct uniform_run *run = NULL;

        for (uint32_t element = 0; element < placement->counts[kind]; element++) {
            if (!rows[element] && element >= placement->indexed_counts[kind]) {
                run = NULL;
                continue;
            }
            if (!run) {
                run = &layout->runs[run_count++];
                *run = (struct uniform_run){kind, element, 0};
            }
            run->count++;
            rows[element] = layout->sizes[info->block] / sizeof(float[4]);
            layout->sizes[info->block] += info->rows * sizeof(float[4]);
        }
        layout->first_run[info->block + 1] = run_count;
    }
}

bool uniform_layout_init(struct uniform_layout *layout, struct ir *ir, const struct shader *shader)
{
    struct placement placement = {0};
    uint32_t reads = 0;

    *layout = (struct uniform_layout){0};
    count_elements(&placement, ir);
    placement.rows = calloc(placement.total + 1, sizeof(*placement.rows));
    if (!placement.rows)
        return false;
    for (const struct ir_node *node = ir->nodes; node < ir->nodes + ir->count; node++) {
        if (reads_uniform(node) && node->op == IR_UNIFORM) {
            uint16_t *row = &placement.rows[placement.starts[node->detail & KIND_MASK] + node->index];

            reads += !*row;
            *row = true;
        }
    }
    layout->runs = malloc((reads + UNIFORM_KIND_COUNT) * sizeof(*layout->runs));
    if (layout->runs)
        place_elements(layout, &placement);
    for (struct ir_node *node = ir->nodes; layout->runs && node < ir->nodes + ir->count; node++) {
        uint32_t kind = node->detail & KIND_MASK, element = node->op == IR_UNIFORM ? node->index : 0;

        if (!reads_uniform(node))
            continue;
        node->index = placement.rows[placement.starts[kind] + element] + (node->detail >> ROW_SHIFT);
        if (node->op == IR_UNIFORM_AT && kind == UNIFORM_VERTEX_FLOAT)
            node->index -= UNIFORM_MARGIN_ROWS;
        node->detail = kind;
    }
    if (placement.indexed_counts[UNIFORM_VERTEX_FLOAT])
        layout->definer = shader;
    free(placement.rows);
    return layout->runs;
}

void uniform_layout_free(struct uniform_layout *layout)
{
    free(layout->runs);
}

static void write_definitions(const struct shader *shader, const struct uniform_run *run, float (*rows)[4])
{
    uint32_t end = MIN(shader->definitions[CONSTANT_FLOAT].count, (uint32_t)run->first + run->count);

    for (uint32_t element = run->first; element < end; element++) {
        const uint32_t *value = shader_definition(shader, CONSTANT_FLOAT, element);

        if (value)
            memcpy(rows[element - run->first], value, sizeof(*rows));
    }
}

/* Most runs are a few rows, for which a call to memcpy costs more than the copy. */
static void copy_rows(float (*to)[4], const float (*from)[4], uint32_t count)
{
    typedef float row __attribute__((vector_size(16), aligned(4), may_alias));

    for (uint32_t i = 0; i < count; i++)
        *(volatile row *)to[i] = *(const row *)from[i];
}

void uniform_layout_write(const struct uniform_layout *layout, enum program_block block,
                          const struct shader_state *state, float (*rows)[4])
{
    const struct uniform_run *end = layout->runs + layout->first_run[block + 1];

    for (const struct uniform_run *run = layout->runs + layout->first_run[block]; run < end; run++) {
        const struct uniform_info *info = &uniform_infos[run->kind];

        if (run->kind == UNIFORM_VERTEX_FLOAT) {
            copy_rows(rows, state->vertex_floats + run->first, run->count);
            if (layout->definer)
                write_definitions(layout->definer, run, rows);
        } else if (run->kind == UNIFORM_PIXEL_FLOAT) {
            copy_rows(rows, state->pixel_floats + run->first, run->count);
        } else {
            for (size_t i = 0; i < run->count; i++)
                info->write(state, run->first + i, rows + i * info->rows);
        }
        rows += (size_t)run->count * info->rows;
    }
}
