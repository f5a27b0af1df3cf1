#include "d3d9/entry/shader_validator.h"

#include "d3d9/object.h"

typedef HRESULT(WINAPI *report_fn)(const char *file, int line, DWORD_PTR kind, DWORD_PTR id, const char *message,
                                   void *context);

/* Windows' numbers. */
enum message_id {
    MESSAGE_BEGIN_OUT_OF_ORDER = 0xeb,
    MESSAGE_INSTRUCTION_OUT_OF_ORDER = 0xec,
    MESSAGE_VERSION_LENGTH = 0xef,
    MESSAGE_VERSION_TYPE = 0xf0,
    MESSAGE_DECLARED_INPUT = 0x12c,
    MESSAGE_READ_INPUT = 0x167,
};

enum {
    KIND_ERROR = 2,
    PS_3_0_INPUTS = 10,
};

enum phase {
    PHASE_IDLE,
    PHASE_VERSION,
    PHASE_BODY,
    PHASE_BROKEN, /* For good: on Windows not even Begin mends it. */
};

struct validator {
    struct object object;
    enum phase phase;
    DWORD version;
    bool has_error;
    report_fn report;
    void *context;
};

static void report(struct validator *validator, const char *file, int line, enum message_id id, const char *message)
{
    log_warn("shader validator: %s", message);
    validator->has_error = true;
    if (validator->report)
        validator->report(file, line, KIND_ERROR, id, message, validator->context);
}

static HRESULT WINAPI validator_Begin(struct validator *validator, report_fn callback, void *context, DWORD_PTR flags)
{
    validator->report = callback;
    validator->context = context;
    if (validator->phase != PHASE_IDLE) {
        report(validator, NULL, 0, MESSAGE_BEGIN_OUT_OF_ORDER, "Begin was called before the last shader had ended.");
        return E_FAIL;
    }
    validator->phase = PHASE_VERSION;
    validator->has_error = false;
    return S_OK;
}

static HRESULT check_version(struct validator *validator, const DWORD *tokens, UINT count)
{
    validator->version = tokens[0];
    if (count != 1)
        report(validator, NULL, -1, MESSAGE_VERSION_LENGTH, "The version must be one token.");
    if (HIWORD(tokens[0]) != HIWORD(D3DVS_VERSION(0, 0)) && HIWORD(tokens[0]) != HIWORD(D3DPS_VERSION(0, 0)))
        report(validator, NULL, 0, MESSAGE_VERSION_TYPE, "The version names neither a vertex nor a pixel shader.");
    validator->phase = validator->has_error ? PHASE_BROKEN : PHASE_BODY;
    return validator->has_error ? E_FAIL : S_OK;
}

static bool names_missing_input(DWORD token)
{
    DWORD type =
        (token & D3DSP_REGTYPE_MASK) >> D3DSP_REGTYPE_SHIFT | (token & D3DSP_REGTYPE_MASK2) >> D3DSP_REGTYPE_SHIFT2;

    return type == D3DSPR_INPUT && (token & D3DSP_REGNUM_MASK) >= PS_3_0_INPUTS;
}

static void check_inputs(struct validator *validator, const char *file, int line, const DWORD *tokens, UINT count)
{
    DWORD opcode = tokens[0] & D3DSI_OPCODE_MASK;
    bool declares = opcode == D3DSIO_DCL;

    if (opcode == D3DSIO_DEF || opcode == D3DSIO_DEFI || opcode == D3DSIO_DEFB || opcode == D3DSIO_COMMENT)
        return;
    for (UINT i = declares ? 2 : 1; i < count; i++) {
        if (names_missing_input(tokens[i]))
            report(validator, file, line, declares ? MESSAGE_DECLARED_INPUT : MESSAGE_READ_INPUT,
                   "ps_3_0 has the input registers v0 to v9 only.");
    }
}

static HRESULT WINAPI validator_Instruction(struct validator *validator, const char *file, int line,
                                            const DWORD *tokens, UINT count)
{
    if (!tokens || !count || validator->phase == PHASE_BROKEN)
        return E_FAIL;
    if (validator->phase == PHASE_IDLE) {
        report(validator, file, line, MESSAGE_INSTRUCTION_OUT_OF_ORDER, "Instruction was called before Begin.");
        return E_FAIL;
    }
    if (validator->phase == PHASE_VERSION)
        return check_version(validator, tokens, count);
    if (validator->version == D3DPS_VERSION(3, 0))
        check_inputs(validator, file, line, tokens, count);
    return S_OK;
}

static HRESULT WINAPI validator_End(struct validator *validator)
{
    if (validator->phase != PHASE_BODY)
        return E_FAIL;
    validator->phase = PHASE_IDLE;
    return validator->has_error ? E_FAIL : S_OK;
}

static struct {
    void *QueryInterface, *AddRef, *Release, *Begin, *Instruction, *End;
} vtable = {
    OBJECT_UNKNOWN_METHODS,
    .Begin = (void *)validator_Begin,
    .Instruction = (void *)validator_Instruction,
    .End = (void *)validator_End,
};

static const struct object_class class = {.name = "shader validator", .vtable = &vtable};

void *shader_validator_create(void)
{
    struct object *validator = object_create(NULL, &class, sizeof(struct validator));

    return validator ? object_publish(validator) : NULL;
}
