// A pair inside a catch block is left by a rethrow.
using System;
using System.IO;
using GfpScopes;

namespace Cases.RethrowSkipsRestore;

public static class Recovery
{
    public static void Run(Action work, bool fatal)
    {
        try { work(); }
        catch (IOException)
        {
            uint saved = Memalloc.NoIoSave(); // expect: GFP101
            if (fatal) throw;
            Memalloc.NoIoRestore(saved);
        }
    }
}
