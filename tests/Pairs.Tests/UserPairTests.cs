namespace GfpScopes.Pairs.Tests;

/// <summary>What docs/pairs-file.md promises about a user's own pairs.</summary>
public class UserPairTests
{
    private const string Library = """
        using GfpScopes;

        namespace Acme;
        public interface IDoor { void Open(); void Close(); }
        public abstract class Door : IDoor { public abstract void Open(); public abstract void Close(); }
        public abstract class Gate { public abstract void Enter(); public abstract void Enter(int depth); public abstract void Leave(); public abstract void Abandon(); }
        public abstract class Turnstile : Gate;
        public class Cache<T> { public abstract class Entry { public abstract int Pin<U>(); public abstract void Unpin(int pin); } }
        public static class GateExtensions { public static void Hold(this Gate gate) { } public static void Drop(this Gate gate) { } }
        public static class Settings { public static string Culture { get; set; } public static int Depth; }
        public abstract class Latch
        {
            [Saves("latch", "Lock, thread")] public abstract void Take();
            [Restores("latch")] public abstract void Give();
        }
        """;

    [Theory]
    [InlineData("Acme.Gate.Enter -> Leave", "gate.Enter(2)", "gate.Leave()")]
    [InlineData("Acme.Gate.Enter -> Leave", "turnstile.Enter()", "turnstile.Leave()")]
    [InlineData("Acme.Turnstile.Enter -> Leave", "turnstile.Enter()", "turnstile.Leave()")]
    [InlineData("Acme.Gate.Enter -> Leave\nAcme.Gate.Enter -> Abandon", "gate.Enter()", "gate.Abandon()")]
    [InlineData("Acme.IDoor.Open -> Close", "door.Open()", "door.Close()")]
    [InlineData("Acme.Cache<T>.Entry.Pin<U> -> Acme.Cache`1+Entry.Unpin token", "int pin = entry.Pin<long>()", "entry.Unpin(pin)")]
    [InlineData("Acme.GateExtensions.Hold -> Drop", "gate.Hold()", "gate.Drop()")]
    [InlineData("Acme.GateExtensions.Hold -> Drop", "GateExtensions.Hold(gate)", "gate.Drop()")]
    [InlineData("Acme.GateExtensions.Hold -> Acme.Gate.Leave", "gate.Hold()", "gate.Leave()")]
    [InlineData("Acme.Gate.Hold -> Drop", "turnstile.Hold()", "turnstile.Drop()")]
    [InlineData("Acme.Settings.Culture -> Culture value", "var saved = Settings.Culture;\nSettings.Culture = \"de\"", "Settings.Culture = saved")]
    [InlineData("Acme.Settings.Depth -> Depth value", "int saved = Settings.Depth;\nSettings.Depth = 1", "Settings.Depth = saved")]
    [InlineData("Acme.Settings.Depth -> Depth value", "int saved = Settings.Depth;\nSettings.Depth++", "Settings.Depth = saved")]
    [InlineData("", "latch.Take()", "latch.Give()")]
    public Task A_declared_pair_of_another_assembly_is_checked(string pairs, string open, string close) => CheckAsync(pairs, $$"""
        void Closes() { {{open}}; {{close}}; }
        void Returns()
        {
            {{open}}; // expect: GFP101
            if (busy)
                return;
            {{close}};
        }
        """);

    [Fact]
    public Task An_attribute_carries_its_options_to_another_assembly() => CheckAsync("", """
        async System.Threading.Tasks.Task Suspends()
        {
            latch.Take();
            try { await System.Threading.Tasks.Task.Delay(1); } // expect: GFP106
            finally { latch.Give(); }
        }
        """);

    [Fact]
    public Task A_pair_of_a_derived_type_does_not_hold_for_its_base() =>
        CheckAsync("Acme.Turnstile.Enter -> Abandon", "void Returns() { gate.Enter(); if (busy) return; gate.Abandon(); }");

    [Fact]
    public Task A_built_in_pair_can_be_made_lenient() => CheckAsync(
        "System.Threading.Monitor.Enter -> Exit lock thread lenient",
        "void Unguarded() { System.Threading.Monitor.Enter(gate); door.Open(); System.Threading.Monitor.Exit(gate); }");

    private static Task CheckAsync(string pairs, string members) => Verdicts.CheckAsync(
        $$"""
        using Acme;

        class User(Gate gate, Turnstile turnstile, Door door, Cache<string>.Entry entry, Latch latch, bool busy)
        {
        {{members}}
        }
        """,
        Compilations.WithRuntime.Add(Libraries.Emit("Acme", Library)),
        new MemoryFile(pairs));
}
