// A setting that already equals the saved one need not be written back.
using System;
using System.Threading;

namespace Cases.RestoredOnlyIfDifferent;

public static class Contexts
{
    public static void Run(Action work)
    {
        var before = SynchronizationContext.Current;
        try { SynchronizationContext.SetSynchronizationContext(null); work(); }
        finally
        {
            if (SynchronizationContext.Current != before) SynchronizationContext.SetSynchronizationContext(before);
        }
    }

    public static void Write(ConsoleColor colour, string text)
    {
        var before = Console.ForegroundColor;
        Console.ForegroundColor = colour;
        Console.Write(text);
        if (colour != before) Console.ForegroundColor = before;
    }
}
