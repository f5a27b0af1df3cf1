/* A DLL of the game's that it loads late, as engines load their input code. */
#include <windows.h>

__declspec(dllexport) void find_pointer(POINT *point);

void find_pointer(POINT *point)
{
    GetCursorPos(point);
}
