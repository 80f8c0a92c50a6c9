// A mutex created with initial ownership is held without a wait.
using System;
using System.Threading;

namespace Cases.MutexOwnedFromCreation;

public static class SingleInstance
{
    public static void Run(Action work)
    {
        using var mutex = new Mutex(true, "app", out bool created);
        if (!created && !mutex.WaitOne(0)) return;
        try { work(); }
        finally { mutex.ReleaseMutex(); }
    }
}
