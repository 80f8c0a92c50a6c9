namespace GfpScopes.Buffers;

/// <summary>Which of the free bytes a rent may take. Each value may take all that the one before it may.</summary>
internal enum Standing
{
    /// <summary>None while another rent is waiting.</summary>
    InTurn,

    /// <summary>Those that are neither reserved nor claimed.</summary>
    Ordinary,

    /// <summary>Claimed bytes too.</summary>
    Claimant,

    /// <summary>The reserve too.</summary>
    Shrinker,
}
