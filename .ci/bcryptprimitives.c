/* Wheels built with Rust, such as Whitebox's, take their random numbers from ProcessPrng in bcryptprimitives.dll.
   Windows 10 has that library and Wine 8 does not, so .ci/windows builds this one in its place. */
#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) {
    return RtlGenRandom(data, (ULONG)size);
}
