// A program keeps its mutex until it ends. One that another method waits for must be released.
using System;
using System.Threading;

namespace MutexMarksTheOnlyInstance;

public static class Launcher
{
    private static readonly Mutex Instance = new(false, "only-instance");

    public static void Start(Action run)
    {
        if (IsAlone())
            run();
    }

    private static bool IsAlone() => Instance.WaitOne(TimeSpan.FromSeconds(2));
}

public static class Settings
{
    private static readonly Mutex Shared = new(false, "settings");

    public static void Save()
    {
        Shared.WaitOne(); // expect: GFP101
        Console.Beep();
    }

    public static void Load()
    {
        Shared.WaitOne();
        try { Console.Beep(); }
        finally { Shared.ReleaseMutex(); }
    }
}
