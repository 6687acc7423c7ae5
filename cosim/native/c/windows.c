/* system.h for Windows. It is linked with no C runtime but the system's: see windows_imports.txt. */
#define WIN32_LEAN_AND_MEAN
#define NOUSER /* winuser.h defines INPUT, as model.h does */
#include <stdlib.h>
#include <string.h>
#include <windows.h>

#include "model.h"

enum { STACK_BYTES = 64 << 20, WIDE_LETTERS = 1024 };
typedef wchar_t Wide[WIDE_LETTERS];

struct Coroutine {
    void *fiber, *caller;
    void (*body)(void);
};

static wchar_t *widen(const char *path, Wide wide) {
    if (!MultiByteToWideChar(CP_UTF8, 0, path, -1, wide, WIDE_LETTERS)) wide[0] = 0;
    for (wchar_t *letter = wide; *letter; letter++)
        if (*letter == L'/') *letter = L'\\';
    return wide;
}

static bool narrow(const wchar_t *wide, char path[PATH_BYTES]) {
    return WideCharToMultiByte(CP_UTF8, 0, wide, -1, path, PATH_BYTES, NULL, NULL);
}

void format_list(char *text, size_t bytes, const char *format, va_list arguments) {
    __stdio_common_vsprintf(_CRT_INTERNAL_PRINTF_STANDARD_SNPRINTF_BEHAVIOR, text, bytes, format,
                            NULL, arguments);
}

FILE *open_file(const char *path, bool to_write) {
    Wide wide;
    return _wfopen(widen(path, wide), to_write ? L"wb" : L"rb");
}

bool read_environment(const char *name, char value[PATH_BYTES]) {
    Wide wide_name, wide;
    DWORD letters = GetEnvironmentVariableW(widen(name, wide_name), wide, WIDE_LETTERS);
    return letters && letters < WIDE_LETTERS && narrow(wide, value);
}

void make_folder(const char *path) {
    Wide wide;
    CreateDirectoryW(widen(path, wide), NULL);
}

bool make_temporary_folder(char path[PATH_BYTES]) {
    Wide wide;
    if (!GetTempPathW(WIDE_LETTERS, wide) || !narrow(wide, path)) return false;
    size_t end = strlen(path);
    for (int number = 0; number < 10000; number++) {
        format(path + end, PATH_BYTES - end, "cosim-%lu-%d", GetCurrentProcessId(), number);
        if (CreateDirectoryW(widen(path, wide), NULL)) return true;
        if (GetLastError() != ERROR_ALREADY_EXISTS) break;
    }
    return false;
}

void remove_flat_folder(const char *path) {
    char name[PATH_BYTES], file[PATH_BYTES];
    Wide wide;
    WIN32_FIND_DATAW entry;
    HANDLE search = FindFirstFileW(widen(join(file, path, "*"), wide), &entry);
    if (search == INVALID_HANDLE_VALUE) return;
    do {
        if (narrow(entry.cFileName, name)) DeleteFileW(widen(join(file, path, name), wide));
    } while (FindNextFileW(search, &entry));
    FindClose(search);
    RemoveDirectoryW(widen(path, wide));
}

void *load_library(const char *path) {
    Wide wide; /* the flag makes Windows find EnergyPlus's other DLLs in the same folder */
    return LoadLibraryExW(widen(path, wide), NULL, LOAD_WITH_ALTERED_SEARCH_PATH);
}

void *find_symbol(void *library, const char *name) { return (void *)GetProcAddress(library, name); }

const char *why_not_loaded(void) { return "it needs Microsoft's Visual C++ runtime."; }

/* Each FMU has its own copy of this code, so the lock is a named mutex. */
void *lock_process(void) {
    char name[64];
    format(name, sizeof name, "roof-cosim-%lu", GetCurrentProcessId());
    HANDLE lock = CreateMutexA(NULL, FALSE, name);
    WaitForSingleObject(lock, INFINITE);
    return lock;
}

void unlock_process(void *lock) {
    ReleaseMutex(lock);
    CloseHandle(lock);
}

static void WINAPI enter(void *coroutine) { ((Coroutine *)coroutine)->body(); }

Coroutine *new_coroutine(void (*body)(void)) {
    Coroutine *coroutine = calloc(1, sizeof *coroutine);
    if (!coroutine) return NULL;
    coroutine->body = body;
    coroutine->fiber = CreateFiberEx(0, STACK_BYTES, FIBER_FLAG_FLOAT_SWITCH, enter, coroutine);
    if (coroutine->fiber) return coroutine;
    free(coroutine);
    return NULL;
}

/* If the host's thread was not a fiber, it is converted back afterwards. */
void resume(Coroutine *coroutine) {
    bool was_fiber = IsThreadAFiber();
    coroutine->caller =
        was_fiber ? GetCurrentFiber() : ConvertThreadToFiberEx(NULL, FIBER_FLAG_FLOAT_SWITCH);
    SwitchToFiber(coroutine->fiber);
    if (!was_fiber) ConvertFiberToThread();
}

void suspend(Coroutine *coroutine) { SwitchToFiber(coroutine->caller); }

void free_coroutine(Coroutine *coroutine) {
    DeleteFiber(coroutine->fiber);
    free(coroutine);
}
