using System.Reflection;

namespace GfpScopes.CodeFixes.Tests.Generated;

/// <summary>What one call of a generated method did.</summary>
/// <param name="Trace">Each effect, with what was open at it.</param>
/// <param name="Outcome">The result, or the exception's type.</param>
/// <param name="IsBalanced">Nothing is left open, and no close was refused.</param>
internal sealed record Run(List<(int Step, Gfp Mask, bool IsHeld)> Trace, string Outcome, bool IsBalanced)
{
    private const int CallersFilter = -1;

    /// <summary>Inputs from 4 up make some calls throw.</summary>
    public static Run Of(Assembly assembly, int method, int input)
    {
        var run = assembly.GetType($"Method{method}")!.GetMethod("Run")!
            .CreateDelegate<Func<Probe, bool, bool, SemaphoreSlim, object, ReaderWriterLockSlim, int>>();
        using var probe = new Probe(input, throws: input >= 4);

        // Restoring these ends whatever the method leaks, as they were saved with nothing open.
        uint noFs = Memalloc.NoFsSave();
        uint noIo = Memalloc.NoIoSave();
        void CloseAll()
        {
            Memalloc.NoIoRestore(noIo);
            Memalloc.NoFsRestore(noFs);
        }

        CloseAll();
        string outcome;
        try
        {
            outcome = $"{run(probe, input % 2 == 0, input % 4 < 2, probe.Gate, probe.Sync, probe.Table)}";
        }
        catch (SystemException thrown) when (probe.Note(CallersFilter))
        {
            outcome = thrown.GetType().Name;
        }

        bool wasRefused =
            outcome is nameof(ArgumentException) or nameof(SemaphoreFullException) or nameof(SynchronizationLockException);
        bool isBalanced = Memalloc.Apply(Gfp.Kernel) == Gfp.Kernel && !probe.IsHeld && !wasRefused;
        CloseAll();
        return new Run(probe.Trace, outcome, isBalanced);
    }
}
