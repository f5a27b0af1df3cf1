/* Derivatives inside dynamic flow control. Direct3D allows texld, dsx and dsy of an input there. Vulkan leaves them
 * undefined once the pixels of a quad have parted, so they are taken before that. Those that nothing reads are dropped
 * with the other dead nodes. A subroutine cannot reach the values of its caller, and is left as it is. */
#include "shader/lower/notation.h"
#include "shader/lower/translation.h"

/* Any loop counts, since a break may come later in it. */
static bool may_diverge(const struct instruction *instruction)
{
    switch (instruction->opcode) {
    case D3DSIO_IF:
        return instruction->sources[0].file == D3DSPR_PREDICATE;
    case D3DSIO_IFC:
    case D3DSIO_REP:
    case D3DSIO_LOOP:
        return true;
    default:
        return false;
    }
}

static bool is_input(uint32_t file, uint32_t index)
{
    return (file == D3DSPR_INPUT || file == D3DSPR_TEXTURE) && index < MAX_PIXEL_INPUTS;
}

void gradients_before_flow(struct translation *translation, const struct instruction *instruction)
{
    const struct signature *inputs = &translation->shader->inputs;
    struct ir *ir = translation->ir;

    if (ir->stage != SHADER_PIXEL || translation->main_has_ended || translation->divergent_depth ||
        !may_diverge(instruction))
        return;
    translation->divergent_depth = ir->depth + 1;
    for (const struct declaration *entry = inputs->entries; entry < inputs->entries + inputs->count; entry++) {
        if (!is_input(entry->file, entry->index))
            continue;

        const ir_value value = register_read_input(translation, entry->file, entry->index);
        struct gradients *gradients = &translation->input_gradients[entry->file == D3DSPR_TEXTURE][entry->index];

        gradients->across = ir_op(ir, IR_DDX, value);
        gradients->down = ir_op(ir, IR_DDY, value);
    }
}

void gradients_after_flow(struct translation *translation)
{
    if (translation->ir->depth < translation->divergent_depth)
        translation->divergent_depth = 0;
}

static ir_value as_read_by(struct ir *ir, const struct operand *source, ir_value gradient)
{
    gradient = ir_node(ir, IR_SWIZZLE, source->swizzle, 0, gradient);
    return source->modifier == D3DSPSM_NEG ? NEGATE(gradient) : gradient;
}

bool gradients_of_input(struct translation *translation, const struct operand *source, struct gradients *gradients)
{
    if (!translation->divergent_depth || !is_input(source->file, source->index) || source->address_file ||
        (source->modifier != D3DSPSM_NONE && source->modifier != D3DSPSM_NEG))
        return false;

    const struct gradients *own = &translation->input_gradients[source->file == D3DSPR_TEXTURE][source->index];

    gradients->across = as_read_by(translation->ir, source, own->across);
    gradients->down = as_read_by(translation->ir, source, own->down);
    return true;
}
