namespace GfpScopes.Analyzers.Models;

/// <summary>What Library.txt says that a member does with a memory pool. It may have a <see cref="Behaviour"/> too.</summary>
internal enum PoolRole
{
    None,

    /// <summary>Gives an object that uses the pool of its receiver or its argument.</summary>
    Carries,

    /// <summary>Rents from the pool of its receiver or its argument, with the full mask.</summary>
    Rents,
}
