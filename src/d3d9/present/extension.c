/* IFlip9SwapChain: the timed flip queue of flip9.h. */
#include "d3d9/present/chain.h"

#include "base/clock.h"
#include "d3d9/growable.h"

#include <assert.h>

/* Times further off are taken as this far, so that no sum of them overflows. */
#define FURTHEST_NS (NS_PER_SECOND * 3600 * 24 * 30)

enum {
    MAX_OTHER_CHAINS = 15,
    READ_BATCH = 32,
};

static_assert(FLIP9_LOG_ENTRIES <= FLIP_LOG_SIZE, "the log keeps its promise");
static_assert(FLIP9_SOURCE_PRESENT_WAIT == SOURCE_PRESENT_WAIT && FLIP9_SOURCE_PRESENT_TIMING == SOURCE_PRESENT_TIMING,
              "the sources are numbered alike");
static_assert(FLIP9_FLIP_CANCELLED == FATE_CANCELLED && FLIP9_FLIP_REPEATED == FATE_REPEATED,
              "the fates are numbered alike");

static struct swap_chain *chain_from(IFlip9SwapChain *iface)
{
    return CONTAINER_OF(iface, struct swap_chain, extension);
}

/* ---- Methods ---- */

static HRESULT WINAPI extension_GetTiming(IFlip9SwapChain *iface, FLIP9_TIMING *timing)
{
    struct presenter_status status = presenter_status(chain_from(iface)->presenter);
    FLIP9_TIMING ours = {
        .Source = status.source,
        .RefreshPeriodPs = (UINT64)status.period_ps,
        .RefreshCount = (UINT64)status.refresh,
        .RefreshQPCTime = clock_qpc_from_ns(status.refresh_ns),
        .LastPresentId = status.last_id,
        .QueueCapacity = status.capacity,
        .QueueDepth = status.depth,
        .Sequence = status.sequence,
        .WakeUps = status.wake_ups,
    };

    if (!growable_has_size(timing))
        return invalid_call("the struct is NULL, or its Size is not set");
    growable_copy(timing, timing->Size, &ours, sizeof(ours));
    return S_OK;
}

static int64_t bounded_ns(INT64 qpc, int64_t limit_ns)
{
    return clock_ns_from_qpc(MIN(qpc, clock_qpc_from_ns(limit_ns)));
}

static bool has_flip_queue(const struct swap_chain *chain)
{
    LOCKED_DEVICE(device, chain->object.device);

    return chain_is_flip_model(chain) || !chain->parameters.Windowed;
}

static HRESULT present_timed(struct swap_chain *const *chains, uint32_t count, const FLIP9_PRESENT *theirs, UINT64 *ids)
{
    FLIP9_PRESENT present;
    struct present_call call = {0};

    if (!growable_has_size(theirs))
        return invalid_call("the FLIP9_PRESENT is NULL, or its Size is not set");
    growable_copy(&present, sizeof(present), theirs, theirs->Size);
    if (present.TargetQPCTime < 0 || present.DurationQPC < 0 || (count > 1 && present.TargetQPCTime == 0))
        return invalid_call("the target or the duration is negative, or interlocked presents have no target");
    for (uint32_t i = 0; i < count; i++) {
        if (!has_flip_queue(chains[i]))
            return invalid_call("a timed present needs fullscreen or D3DSWAPEFFECT_FLIPEX");
    }
    call.flags = present.Flags;
    call.target_ns = bounded_ns(present.TargetQPCTime, clock_now_ns() + FURTHEST_NS);
    call.duration_ns = bounded_ns(present.DurationQPC, FURTHEST_NS);
    return chains_present(chains, count, &call, ids);
}

static HRESULT WINAPI extension_Present(IFlip9SwapChain *iface, const FLIP9_PRESENT *present, UINT64 *id)
{
    struct swap_chain *chain = chain_from(iface);

    return present_timed(&chain, 1, present, id);
}

static HRESULT WINAPI extension_PresentInterlocked(IFlip9SwapChain *iface, const FLIP9_PRESENT *present, UINT count,
                                                   IFlip9SwapChain *const *others, UINT64 *ids)
{
    struct swap_chain *chains[1 + MAX_OTHER_CHAINS] = {chain_from(iface)};

    if (count > MAX_OTHER_CHAINS || (count && !others))
        return invalid_call("the other chains are NULL, or more than %d", MAX_OTHER_CHAINS);
    for (UINT i = 0; i < count; i++) {
        if (!others[i] || !object_belongs_to(others[i], chains[0]->object.device))
            return invalid_call("chain %u is NULL, or another device's", i);
        chains[i + 1] = chain_from(others[i]);
        for (UINT earlier = 0; earlier <= i; earlier++) {
            if (chains[earlier] == chains[i + 1])
                return invalid_call("chain %u is named twice", i);
        }
    }
    return present_timed(chains, count + 1, present, ids);
}

static HRESULT WINAPI extension_Cancel(IFlip9SwapChain *iface, UINT64 id, UINT64 *first_cancelled)
{
    struct swap_chain *chain = chain_from(iface);
    LOCKED_DEVICE(device, chain->object.device);
    uint64_t first_id = presenter_cancel(chain->presenter, id);

    LIST_FOR_EACH (node, &device->present.chains)
        presenter_prune(CONTAINER_OF(node, struct swap_chain, link)->presenter);
    if (first_cancelled)
        *first_cancelled = first_id;
    return first_id ? S_OK : S_FALSE;
}

static FLIP9_FLIP flip_of(const struct flip_record *record)
{
    return (FLIP9_FLIP){
        .Status = record->fate,
        .PresentId = record->id,
        .RefreshCount = (UINT64)record->refresh,
        .QPCTime = clock_qpc_from_ns(record->shown_ns),
        .PresentQPCTime = clock_qpc_from_ns(record->queued_ns),
        .Flags = (record->late ? FLIP9_FLIP_LATE : 0) | (record->parted ? FLIP9_FLIP_PARTED : 0),
        .Sequence = record->sequence,
    };
}

static HRESULT WINAPI extension_ReadLog(IFlip9SwapChain *iface, UINT64 *next_id, FLIP9_FLIP *flips, UINT *count)
{
    struct flip_record records[READ_BATCH];
    uint32_t batch = READ_BATCH, stride;
    HRESULT result = S_OK;
    UINT room;

    if (!next_id || !count || !growable_has_size(flips))
        return invalid_call("an argument is NULL, or the first entry's Size is not set");
    stride = flips->Size;
    room = *count;
    for (*count = 0; *count < room && batch == READ_BATCH;) {
        uint64_t cursor = *next_id;

        batch = MIN(room - *count, READ_BATCH);
        if (!presenter_read_log(chain_from(iface)->presenter, &cursor, records, &batch)) {
            /* One call's entries have no gap: the next call tells of this one. */
            if (*count)
                break;
            result = FLIP9_S_LOG_OVERRUN;
        }
        for (uint32_t i = 0; i < batch; i++) {
            FLIP9_FLIP ours = flip_of(&records[i]);

            growable_copy((char *)flips + (size_t)stride * (*count)++, stride, &ours, sizeof(ours));
        }
        *next_id = cursor;
    }
    return result;
}

static HRESULT wait_for_present(struct swap_chain *chain, uint64_t id, DWORD timeout_ms)
{
    struct flip_record record;
    uint32_t count = 1;

    if (!chain_sleep(chain, id, timeout_ms == INFINITE ? NEVER_NS : clock_now_ns() + timeout_ms * NS_PER_MS))
        return FLIP9_S_TIMEOUT;
    if (!presenter_read_log(chain->presenter, &id, &record, &count))
        return FLIP9_S_LOG_OVERRUN;
    return record.fate == FATE_CANCELLED ? FLIP9_S_CANCELLED : S_OK;
}

static HRESULT WINAPI extension_WaitForPresent(IFlip9SwapChain *iface, UINT64 id, DWORD timeout_ms)
{
    struct swap_chain *chain = chain_from(iface);
    HRESULT result;

    if (id == 0 || id > presenter_status(chain->presenter).last_id)
        return invalid_call("no present has id %llu yet", id);
    object_AddRef(&chain->object);
    result = wait_for_present(chain, id, timeout_ms);
    object_Release(&chain->object);
    return result;
}

static struct IFlip9SwapChainVtbl extension_vtable = {
    .QueryInterface = (void *)chain_QueryInterface,
    .AddRef = (void *)object_AddRef,
    .Release = (void *)object_Release,
    .GetTiming = extension_GetTiming,
    .Present = extension_Present,
    .PresentInterlocked = extension_PresentInterlocked,
    .Cancel = extension_Cancel,
    .ReadLog = extension_ReadLog,
    .WaitForPresent = extension_WaitForPresent,
};

const struct object_class chain_extension_class = {"swap chain", &extension_vtable, {&IID_IFlip9SwapChain}};
