// The flags are written through a reference to the local that is restored.
using GfpScopes;

namespace Cases.SavedThroughRefLocal;

public static class Aliased
{
    public static void Run()
    {
        uint saved = 0;
        ref uint alias = ref saved;
        alias = Memalloc.NoFsSave();
        Memalloc.NoFsRestore(saved);
    }
}
