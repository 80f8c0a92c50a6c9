namespace GfpScopes.Buffers.Reclaim;

/// <summary>Stands for an async shrinker in the registry, and in <see cref="ShrinkerFailedEventArgs"/>.</summary>
internal sealed class AsyncShrinkerEntry(IAsyncShrinker inner) : IShrinker
{
    public IAsyncShrinker Inner => inner;

    public Gfp Needs => inner.Needs;

    public long Shrink(long bytes, Gfp mask) =>
        throw new NotSupportedException($"{this} is asynchronous: call its ShrinkAsync.");

    public override string ToString() => Names.OfShrinker(inner);
}
