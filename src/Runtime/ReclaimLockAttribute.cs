namespace GfpScopes;

/// <summary>
/// On a field or property: reclaim takes this lock. On a type: a live instance is a transaction that reclaim waits for.
/// The analyzers report allocations that can enter reclaim while it is held.
/// </summary>
/// <param name="level">
/// <see cref="Gfp.Fs"/> if a NOFS scope keeps reclaim away from it; <see cref="Gfp.Io"/> if that takes a NOIO scope.
/// </param>
[AttributeUsage(
    AttributeTargets.Field | AttributeTargets.Property
    | AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Interface)]
public sealed class ReclaimLockAttribute(Gfp level) : Attribute
{
    /// <summary>The bit that reclaim must have in its mask to reach the lock.</summary>
    public Gfp Level { get; } = level;
}
