/* The video processors that are offered (DXVA2 calls them devices), and what each can do. Every function is pure. */
#pragma once

#include "dxva2/dxva2.h"

enum {
    MAX_SUBSTREAMS = 15,
};

/* Each list of formats ends with D3DFMT_UNKNOWN. */
struct processor_kind {
    const GUID *guid;
    bool for_progressive, for_interlaced; /* The video that it is listed for. */
    const D3DFORMAT *input_formats, *target_formats;
    DXVA2_VideoProcessorCaps caps;
};

/* Best first, for `index` counting from 0, and then NULL. */
const struct processor_kind *processor_kind_at(size_t index);

/* NULL for an unknown GUID. */
const struct processor_kind *processor_kind_find(const GUID *guid);

/* What every kind takes as a substream. */
extern const D3DFORMAT substream_formats[];

bool format_list_has(const D3DFORMAT *formats, D3DFORMAT format);

bool sample_format_is_interlaced(UINT sample_format);

/* `control` is one DXVA2_ProcAmp_* bit. */
HRESULT processor_kind_procamp_range(const struct processor_kind *kind, UINT control, DXVA2_ValueRange *range);

/* Checks `stated` against those ranges, and gives the values that count. */
HRESULT processor_kind_procamp_values(const struct processor_kind *kind, const DXVA2_ProcAmpValues *stated,
                                      DXVA2_ProcAmpValues *values);
