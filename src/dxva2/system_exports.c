/* The exports that flip9 leaves to the system's dxva2.dll: monitor controls, output protection and DXVA-HD.
 * A forwarder in the export table cannot name a DLL of the same name, so each is a function. */
#include "base/log.h"

#include <wchar.h>
#include <windows.h>

extern IMAGE_DOS_HEADER __ImageBase; /* NOLINT(bugprone-reserved-identifier): the linker's name for this DLL. */

static BOOL CALLBACK load_system_dll(INIT_ONCE *once, void *parameter, void **result)
{
    static const wchar_t name[] = L"\\dxva2.dll";
    wchar_t path[MAX_PATH + ARRAY_COUNT(name)];
    const UINT length = GetSystemDirectoryW(path, MAX_PATH);
    HMODULE module = length && length < MAX_PATH ? LoadLibraryW(wcscat(path, name)) : NULL;

    /* In a Wine prefix this DLL may itself be the system's. */
    *result = module == (HMODULE)&__ImageBase ? NULL : module;
    return TRUE;
}

static void *find_system_export(const char *name)
{
    static INIT_ONCE once = INIT_ONCE_STATIC_INIT;
    void *module = NULL;

    InitOnceExecuteOnce(&once, load_system_dll, NULL, &module);

    void *function = module ? (void *)GetProcAddress(module, name) : NULL;

    if (!function) {
        log_warn("dxva2: %s is left to the system's dxva2.dll, which is not there or lacks it", name);
        SetLastError(ERROR_NOT_SUPPORTED);
    }
    return function;
}

/* Every argument of these functions is an integer or a pointer, and every result a BOOL or an HRESULT. */
#define PARAMETERS_1 UINT_PTR a
#define PARAMETERS_2 PARAMETERS_1, UINT_PTR b
#define PARAMETERS_3 PARAMETERS_2, UINT_PTR c
#define PARAMETERS_4 PARAMETERS_3, UINT_PTR d
#define PARAMETERS_5 PARAMETERS_4, UINT_PTR e
#define ARGUMENTS_1 a
#define ARGUMENTS_2 ARGUMENTS_1, b
#define ARGUMENTS_3 ARGUMENTS_2, c
#define ARGUMENTS_4 ARGUMENTS_3, d
#define ARGUMENTS_5 ARGUMENTS_4, e

#define FORWARD(Name, count, failure)                                           \
    __declspec(dllexport) LONG WINAPI Name(PARAMETERS_##count);                 \
    LONG WINAPI Name(PARAMETERS_##count)                                        \
    {                                                                           \
        LONG(WINAPI *function)(PARAMETERS_##count) = find_system_export(#Name); \
                                                                                \
        return function ? function(ARGUMENTS_##count) : (failure);              \
    }

FORWARD(CapabilitiesRequestAndCapabilitiesReply, 3, FALSE)
FORWARD(DXVAHD_CreateDevice, 5, E_NOTIMPL)
FORWARD(DegaussMonitor, 1, FALSE)
FORWARD(DestroyPhysicalMonitor, 1, FALSE)
FORWARD(DestroyPhysicalMonitors, 2, FALSE)
FORWARD(GetCapabilitiesStringLength, 2, FALSE)
FORWARD(GetMonitorBrightness, 4, FALSE)
FORWARD(GetMonitorCapabilities, 3, FALSE)
FORWARD(GetMonitorColorTemperature, 2, FALSE)
FORWARD(GetMonitorContrast, 4, FALSE)
FORWARD(GetMonitorDisplayAreaPosition, 5, FALSE)
FORWARD(GetMonitorDisplayAreaSize, 5, FALSE)
FORWARD(GetMonitorRedGreenOrBlueDrive, 5, FALSE)
FORWARD(GetMonitorRedGreenOrBlueGain, 5, FALSE)
FORWARD(GetMonitorTechnologyType, 2, FALSE)
FORWARD(GetNumberOfPhysicalMonitorsFromHMONITOR, 2, FALSE)
FORWARD(GetNumberOfPhysicalMonitorsFromIDirect3DDevice9, 2, E_NOTIMPL)
FORWARD(GetPhysicalMonitorsFromHMONITOR, 3, FALSE)
FORWARD(GetPhysicalMonitorsFromIDirect3DDevice9, 3, E_NOTIMPL)
FORWARD(GetTimingReport, 2, FALSE)
FORWARD(GetVCPFeatureAndVCPFeatureReply, 5, FALSE)
FORWARD(OPMGetVideoOutputForTarget, 4, E_NOTIMPL)
FORWARD(OPMGetVideoOutputsFromHMONITOR, 4, E_NOTIMPL)
FORWARD(OPMGetVideoOutputsFromIDirect3DDevice9Object, 4, E_NOTIMPL)
FORWARD(RestoreMonitorFactoryColorDefaults, 1, FALSE)
FORWARD(RestoreMonitorFactoryDefaults, 1, FALSE)
FORWARD(SaveCurrentMonitorSettings, 1, FALSE)
FORWARD(SaveCurrentSettings, 1, FALSE)
FORWARD(SetMonitorBrightness, 2, FALSE)
FORWARD(SetMonitorColorTemperature, 2, FALSE)
FORWARD(SetMonitorContrast, 2, FALSE)
FORWARD(SetMonitorDisplayAreaPosition, 3, FALSE)
FORWARD(SetMonitorDisplayAreaSize, 3, FALSE)
FORWARD(SetMonitorRedGreenOrBlueDrive, 3, FALSE)
FORWARD(SetMonitorRedGreenOrBlueGain, 3, FALSE)
FORWARD(SetVCPFeature, 3, FALSE)
FORWARD(UABGetCertificate, 3, E_NOTIMPL)
