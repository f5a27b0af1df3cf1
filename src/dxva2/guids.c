/* Defines the GUIDs of dxva2api.h, which no library of mingw-w64 holds. */
#include <d3d9.h>

#include <initguid.h>

#include <dxva2api.h>
