// A nullable local tracks a save made with ??= in a loop.
using System;
using GfpScopes;

namespace Cases.SavedOnFirstItem;

public static class Batch
{
    public static void Run(int[] items, Action work)
    {
        uint? saved = null;
        try
        {
            foreach (int item in items)
            {
                saved ??= Memalloc.NoFsSave();
                work();
            }
        }
        finally { if (saved != null) Memalloc.NoFsRestore((uint)saved); }
    }
}
