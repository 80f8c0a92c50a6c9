using System;
using System.Threading;

static class DisposingAbandonsAMutex
{
    static void ReturnsEarly(Action run, bool isDryRun)
    {
        using var instance = new Mutex(false, "importer");
        if (!instance.WaitOne(0)) // expect: GFP101
            return;
        if (isDryRun)
            return;
        run();
        instance.ReleaseMutex();
    }

    static void Throws(Action run)
    {
        using (var instance = new Mutex(false, "importer"))
        {
            instance.WaitOne(); // expect: GFP102
            run();
            instance.ReleaseMutex();
        }
    }

    static void Releases(Action run)
    {
        using var instance = new Mutex(false, "importer");
        bool owned = false;
        try
        {
            try { owned = instance.WaitOne(5000); }
            catch (AbandonedMutexException) { owned = true; }
            if (owned)
                run();
        }
        finally
        {
            if (owned)
                instance.ReleaseMutex();
        }
    }

    static void KeepsItUntilTheProcessEnds(Action run)
    {
        using var instance = new Mutex(false, "importer");
        if (instance.WaitOne(0))
            run();
    }

    static void SemaphoreEndsWithItsObject(Action run)
    {
        using var turn = new SemaphoreSlim(1, 1);
        turn.Wait();
        run();
        turn.Release();
    }
}
