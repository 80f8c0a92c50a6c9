// Saved settings that are kept in fields, handed on, or changed only when needed.
using System;
using System.Globalization;
using System.IO;
using System.Threading;

namespace Cases.ValuesKeptElsewhere;

public sealed class CultureScope : IDisposable
{
    private readonly CultureInfo _before;

    public CultureScope(CultureInfo culture)
    {
        _before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = culture;
    }

    public void Dispose() => CultureInfo.CurrentCulture = _before;
}

public static class Values
{
    public static CultureInfo Swap(CultureInfo culture)
    {
        var before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = culture;
        return before;
    }

    public static void ClonedAndKept()
    {
        var current = CultureInfo.CurrentCulture;
        var custom = (CultureInfo)current.Clone();
        CultureInfo.CurrentCulture = custom;
    }

    public static void WrappedForGood()
    {
        TextWriter inner = Console.Out;
        Console.SetOut(TextWriter.Synchronized(inner));
    }

    public static void InstalledIfMissing()
    {
        var current = SynchronizationContext.Current;
        if (current == null) SynchronizationContext.SetSynchronizationContext(new SynchronizationContext());
    }

    public static void ClearedIfPresent(Action work)
    {
        var before = SynchronizationContext.Current;
        if (before != null) SynchronizationContext.SetSynchronizationContext(null);
        try { work(); }
        finally { if (before != null) SynchronizationContext.SetSynchronizationContext(before); }
    }

    public static void OptionalColour(ConsoleColor? colour, string text)
    {
        var before = Console.ForegroundColor;
        if (colour.HasValue) Console.ForegroundColor = colour.Value;
        Console.Write(text);
        if (colour != null) Console.ForegroundColor = before;
    }

    public static void Inverted(string text)
    {
        ConsoleColor fore = Console.ForegroundColor, back = Console.BackgroundColor;
        Console.ForegroundColor = back;
        Console.BackgroundColor = fore;
        Console.Write(text);
        Console.ResetColor();
    }

    public static void NestedSaves(Action work)
    {
        string outer = Environment.CurrentDirectory;
        try
        {
            Environment.CurrentDirectory = "a";
            string inner = Environment.CurrentDirectory;
            Environment.CurrentDirectory = "b";
            work();
            Environment.CurrentDirectory = inner;
        }
        finally { Environment.CurrentDirectory = outer; }
    }

    public static void TwoSettingsThenTry(CultureInfo culture, Action work)
    {
        CultureInfo before = Thread.CurrentThread.CurrentCulture, ui = Thread.CurrentThread.CurrentUICulture;
        Thread.CurrentThread.CurrentCulture = culture;
        Thread.CurrentThread.CurrentUICulture = CultureInfo.InvariantCulture;
        try { work(); }
        finally
        {
            Thread.CurrentThread.CurrentCulture = before;
            Thread.CurrentThread.CurrentUICulture = ui;
        }
    }

    public static void AnotherThread(Thread worker)
    {
        var mine = CultureInfo.CurrentCulture;
        worker.CurrentCulture = mine;
    }

    public static void WrittenBackTwice(Action work)
    {
        var before = Console.Out;
        try { Console.SetOut(TextWriter.Null); work(); Console.SetOut(before); }
        finally { Console.SetOut(before); }
    }
}
