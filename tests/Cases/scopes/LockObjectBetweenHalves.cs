// A lock statement on a Lock throws no more than one on any other object.
using System.Threading;
using GfpScopes;

class LockObjectBetweenHalves
{
    private readonly Lock _sync = new();
    private int _count;

    void Count()
    {
        uint saved = Memalloc.NoFsSave();
        lock (_sync) _count++;
        Memalloc.NoFsRestore(saved);
    }
}
