namespace GfpScopes.Analyzers.Flow;

/// <summary>Bounds the work on one body. A step is one node on one path, or one comparison of two paths.</summary>
internal sealed class StepBudget(int steps, CancellationToken cancel)
{
    public const int PerBody = 2_000_000;

    private int _left = steps;

    public void Spend()
    {
        if (--_left < 0)
            throw new TooComplexException("following its paths takes more than 2,000,000 steps");
        if (_left % 1024 == 0)
            cancel.ThrowIfCancellationRequested();
    }
}
