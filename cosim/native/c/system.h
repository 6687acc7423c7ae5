/* The operating system's services, which posix.c and windows.c implement. All paths are UTF-8. */
#ifndef SYSTEM_H
#define SYSTEM_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

enum { PATH_BYTES = 4096 };

#if defined _WIN32
#define EXPORT __declspec(dllexport)
#define PLATFORM "win32"
#define ENGINE_LIBRARY "energyplusapi.dll"
#elif defined __APPLE__
#define EXPORT __attribute__((visibility("default")))
#define PLATFORM "darwin"
#define ENGINE_LIBRARY "libenergyplusapi.dylib"
#else
#define EXPORT __attribute__((visibility("default")))
#define PLATFORM "linux"
#define ENGINE_LIBRARY "libenergyplusapi.so"
#endif

void format_list(char *text, size_t bytes, const char *format, va_list arguments);
FILE *open_file(const char *path, bool to_write);
bool read_environment(const char *name, char value[PATH_BYTES]);

void make_folder(const char *path);
bool make_temporary_folder(char path[PATH_BYTES]);
void remove_flat_folder(const char *path);

void *load_library(const char *path);
void *find_symbol(void *library, const char *name);
const char *why_not_loaded(void);

/* One lock for the whole process, shared by all copies of this library. Pass its result to unlock. */
void *lock_process(void);
void unlock_process(void *lock);

/* A coroutine runs `body` on a stack of its own. Any thread may resume it. It must never return. */
typedef struct Coroutine Coroutine;
Coroutine *new_coroutine(void (*body)(void));
void resume(Coroutine *coroutine);
void suspend(Coroutine *coroutine);
void free_coroutine(Coroutine *coroutine);

#endif
