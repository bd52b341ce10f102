/* bin\htcp.exe: starts ..\htcp.exe and waits for it. Only bin goes on the user's PATH, so that our DLLs and our
   python.exe never stand in for another program's. */

#include <wchar.h>
#include <windows.h>

static BOOL WINAPI leave_to_child(DWORD event)
{
    return event == CTRL_C_EVENT;
}

int wmain(void)
{
    static wchar_t path[32768];
    DWORD length = GetModuleFileNameW(NULL, path, 32768);
    size_t tail = wcslen(L"bin\\htcp.exe");
    if (length < tail || length >= 32768)
        return 1;
    wcscpy(path + length - tail, L"htcp.exe");

    STARTUPINFOW startup = {.cb = sizeof startup, .dwFlags = STARTF_USESTDHANDLES};
    startup.hStdInput = GetStdHandle(STD_INPUT_HANDLE);
    startup.hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE);
    startup.hStdError = GetStdHandle(STD_ERROR_HANDLE);
    PROCESS_INFORMATION child;
    SetConsoleCtrlHandler(leave_to_child, TRUE);
    if (!CreateProcessW(path, GetCommandLineW(), NULL, NULL, TRUE, 0, NULL, NULL, &startup, &child))
        return 1;
    DWORD status = 1;
    WaitForSingleObject(child.hProcess, INFINITE);
    GetExitCodeProcess(child.hProcess, &status);
    return status;
}
