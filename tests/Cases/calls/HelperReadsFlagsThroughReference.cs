// A helper that takes the flags by reference, and only reads them when it restores, leaves them known to its caller.
using GfpScopes;

class Flusher
{
    static void SetScope(bool on, ref uint saved)
    {
        if (on)
            saved = Memalloc.NoFsSave();
        else
            Memalloc.NoFsRestore(saved);
    }

    void Flush()
    {
        uint saved = 0;
        SetScope(true, ref saved);
        SetScope(false, ref saved);
        Memalloc.NoFsRestore(saved); // expect: GFP104
    }
}
