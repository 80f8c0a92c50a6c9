namespace GfpScopes.Analyzers.Masks;

/// <summary>The strongest scopes that are open at some point.</summary>
/// <param name="Sure">Open for certain.</param>
/// <param name="Maybe">Counting those that other code may have opened or closed.</param>
/// <param name="Flow">Open for certain, and following awaits.</param>
internal readonly record struct Cover(Restriction Sure, Restriction Maybe, Restriction Flow)
{
    public Cover And(Cover other) => new(Max(Sure, other.Sure), Max(Maybe, other.Maybe), Max(Flow, other.Flow));

    /// <summary>
    /// What still holds on another thread, or past an await.
    /// A flow scope is sure to last only if the work is waited for.
    /// </summary>
    public Cover AfterAwait(bool isWaitedFor) => isWaitedFor ? new(Flow, Flow, Flow) : new(Restriction.None, Flow, Restriction.None);

    private static Restriction Max(Restriction first, Restriction second) => first > second ? first : second;
}
