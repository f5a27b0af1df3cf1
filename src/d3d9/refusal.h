/* How a method refuses a call: `return invalid_call("level %u does not exist", level);` logs the function and the
 * reason, and gives the error. */
#pragma once

#include "base/d3d_types.h"
#include "base/log.h"

#define refuse_in(method, level, result, format, ...) \
    (log_at(level, "%s: " format, method, ##__VA_ARGS__), (HRESULT)(result))
#define refuse_at(level, result, ...) refuse_in(__func__, level, result, __VA_ARGS__)

/* The application's mistake, or something that flip9 does not offer. */
#define refuse(result, ...) refuse_at(LOG_WARN, result, __VA_ARGS__)
#define invalid_call(...) refuse(D3DERR_INVALIDCALL, __VA_ARGS__)
#define not_available(...) refuse(D3DERR_NOTAVAILABLE, __VA_ARGS__)

/* A refusal that healthy programs provoke, to learn what exists, or one of a call that Windows ignores too. */
#define refuse_quietly(result, ...) refuse_at(LOG_TRACE, result, __VA_ARGS__)

/* For a helper that several methods share, and that is given their __func__. */
#define invalid_call_in(method, ...) refuse_in(method, LOG_WARN, D3DERR_INVALIDCALL, __VA_ARGS__)

/* A failure of flip9's or the driver's. `what` is a literal: "a state block". */
#define out_of_memory(what) refuse_at(LOG_ERROR, E_OUTOFMEMORY, "no memory for " what)
#define out_of_video_memory(what) refuse_at(LOG_ERROR, D3DERR_OUTOFVIDEOMEMORY, "no video memory for " what)
