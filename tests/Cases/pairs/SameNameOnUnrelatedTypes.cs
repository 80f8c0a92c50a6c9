// A name in [Saves] joins the halves of one type and of the types related to it, and no others.
using System.Threading.Tasks;
using GfpScopes;

namespace Cases.SameNameOnUnrelatedTypes;

public sealed class Latch
{
    [Saves("gate", "lock thread")] public void Enter() { }
    [Restores("gate")] public void Leave() { }
}

public static class LatchExtensions
{
    [Saves("gate", "try")] public static bool TryEnter(this Latch latch) => true;
}

public sealed class Turnstile
{
    [Saves("gate")] public void Enter() { }
    [Restores("gate")] public void Leave() { }
}

public static class Starts { [Saves("trace")] public static void Begin() { } }

public static class Stops { [Restores("trace")] public static void End() { } }

public static class Uses
{
    public static async Task ThreadBound(Latch latch)
    {
        latch.Enter();
        try { await Task.Yield(); } // expect: GFP106
        finally { latch.Leave(); }
    }

    public static async Task NotThreadBound(Turnstile turnstile)
    {
        turnstile.Enter();
        try { await Task.Yield(); }
        finally { turnstile.Leave(); }
    }

    public static void Extended(Latch latch) { latch.TryEnter(); latch.Leave(); } // expect: GFP104

    public static void InTwoTypes(bool skip) { Starts.Begin(); if (skip) return; Stops.End(); } // expect: GFP101
}
