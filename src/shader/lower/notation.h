/* Shorthand that lets the lowering read like the shader that it builds. Each macro uses the `ir` in scope. */
#pragma once

#include "shader/ir/ir.h"
#include "shader/uniforms.h"

enum component {
    X,
    Y,
    Z,
    W,
};

enum component_mask {
    MASK_X = 1 << X,
    MASK_Y = 1 << Y,
    MASK_Z = 1 << Z,
    MASK_W = 1 << W,
    MASK_XY = MASK_X | MASK_Y,
    MASK_XYZ = MASK_XY | MASK_Z,
    MASK_ALL = MASK_XYZ | MASK_W,
};

#define VECTOR(x, y, z, w) ir_constant(ir, x, y, z, w)
#define NUMBER(x) ir_constant(ir, x, x, x, x)
#define ZERO IR_ZERO
#define ONE NUMBER(1)

#define UNIFORM(kind, element, row) uniform_read(ir, UNIFORM_##kind, element, row)
#define ATTRIBUTE(usage, index) lower_attribute(ir, SEMANTIC(D3DDECLUSAGE_##usage, index))
#define BUILTIN(name) ir_node(ir, IR_BUILTIN, 0, IR_##name, ZERO)
#define OUTPUT(index, value) ir_node(ir, IR_OUTPUT, 0, index, value)

#define SWIZZLE(a, x, y, z, w) ir_node(ir, IR_SWIZZLE, (x) | (y) << 2 | (z) << 4 | (w) << 6, 0, a)
#define PICK(a, component) ir_node(ir, IR_SWIZZLE, (component)*0x55, 0, a)
#define MERGE(a, mask, b) ir_node(ir, IR_MERGE, mask, 0, a, b)

#define NEGATE(a) ir_op(ir, IR_NEGATE, a)
#define ABS(a) ir_op(ir, IR_ABS, a)
#define SATURATE(a) ir_op(ir, IR_SATURATE, a)
#define FLOOR(a) ir_op(ir, IR_FLOOR, a)
#define SQRT(a) ir_op(ir, IR_SQRT, a)
#define RSQRT(a) ir_op(ir, IR_RSQRT, a)
#define EXP2(a) ir_op(ir, IR_EXP2, a)
#define LOG2(a) ir_op(ir, IR_LOG2, a)
#define ADD(a, b) ir_op(ir, IR_ADD, a, b)
#define SUB(a, b) ir_op(ir, IR_SUBTRACT, a, b)
#define MUL(a, b) ir_op(ir, IR_MULTIPLY, a, b)
#define DIV(a, b) ir_op(ir, IR_DIVIDE, a, b)
#define MAD(a, b, c) ir_op(ir, IR_MULTIPLY_ADD, a, b, c)
#define MINIMUM(a, b) ir_op(ir, IR_MIN, a, b)
#define MAXIMUM(a, b) ir_op(ir, IR_MAX, a, b)
#define DOT3(a, b) ir_node(ir, IR_DOT, 3, 0, a, b)
#define DOT4(a, b) ir_node(ir, IR_DOT, 4, 0, a, b)

#define LESS(a, b) ir_op(ir, IR_LESS, a, b)
#define AT_LEAST(a, b) ir_op(ir, IR_GREATER_EQUAL, a, b)
#define EQUAL(a, b) ir_op(ir, IR_EQUAL, a, b)
#define NOT_EQUAL(a, b) ir_op(ir, IR_NOT_EQUAL, a, b)
#define SELECT(condition, a, b) ir_op(ir, IR_SELECT, condition, a, b)
