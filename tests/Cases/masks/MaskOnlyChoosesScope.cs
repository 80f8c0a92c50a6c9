// Correct: Open only compares the mask, to choose a scope.
using System;
using GfpScopes;

namespace MaskOnlyChoosesScope;

public static class Section
{
    public static void Run(Action work)
    {
        // Reclaim would block on the caller's journal lock.
        using (Open(Gfp.NoFs))
            work();
    }

    private static MemallocScope Open(Gfp mask) => mask == Gfp.NoIo ? Memalloc.NoIo() : Memalloc.NoFs();
}
