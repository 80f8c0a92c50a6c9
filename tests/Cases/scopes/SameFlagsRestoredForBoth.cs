// The inner flags typed for the outer ones are one fault.
using GfpScopes;

namespace Cases.SameFlagsRestoredForBoth;

public static class Nested
{
    public static void Run()
    {
        uint outer = Memalloc.NoFsSave();
        uint inner = Memalloc.NoFsSave();
        Memalloc.NoFsRestore(inner);
        Memalloc.NoFsRestore(inner); // expect: GFP103
    }
}
