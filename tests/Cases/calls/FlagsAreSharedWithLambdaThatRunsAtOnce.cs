// A lambda that runs at once is followed, also where it saves into a local or restores from one.
using System;
using GfpScopes;

class Flusher
{
    int _pages;

    static void Run(Action action) => action();

    void RestoreIsSkipped(bool clean)
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP101
        if (clean)
            return;
        Run(() => Memalloc.NoFsRestore(saved));
    }

    void SavedInLambda(bool clean)
    {
        uint saved = 0;
        Run(() => saved = Memalloc.NoFsSave()); // expect: GFP101
        if (clean)
            return;
        Memalloc.NoFsRestore(saved);
    }

    void RestoresConstant()
    {
        uint saved = Memalloc.NoFsSave();
        _pages++;
        Run(() => Memalloc.NoFsRestore(0)); // expect: GFP103
    }
}
