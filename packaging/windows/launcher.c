/* Runs "python -m MODULE ARGUMENTS" in the Python beside this program. The build defines MODULE. */

#include <stdlib.h>
#include <windows.h>

__declspec(dllimport) int Py_Main(int count, wchar_t **arguments);

int wmain(int count, wchar_t **arguments)
{
    wchar_t **all = calloc(count + 3, sizeof *all);
    if (!all)
        return 1;
    all[0] = arguments[0];
    all[1] = L"-m";
    all[2] = MODULE;
    for (int i = 1; i < count; i++)
        all[i + 2] = arguments[i];
    return Py_Main(count + 2, all);
}
