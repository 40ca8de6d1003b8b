//go:build amd64 && !purego

package x86

import "golang.org/x/sys/windows"

func executable(text []byte) (entry uintptr, free func(), err error) {
	size := uintptr(len(text))
	if entry, err = windows.VirtualAlloc(0, size, windows.MEM_COMMIT|windows.MEM_RESERVE, windows.PAGE_READWRITE); err != nil {
		return 0, nil, err
	}
	pages := entry
	free = func() { _ = windows.VirtualFree(pages, 0, windows.MEM_RELEASE) }
	var before uint32
	if err = windows.WriteProcessMemory(windows.CurrentProcess(), pages, &text[0], size, nil); err == nil {
		err = windows.VirtualProtect(pages, size, windows.PAGE_EXECUTE_READ, &before)
	}
	if err != nil {
		free()
		return 0, nil, err
	}
	return entry, free, nil
}
