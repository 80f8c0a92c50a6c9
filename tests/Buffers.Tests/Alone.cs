namespace GfpScopes.Buffers.Tests;

/// <summary>For tests that read or change what the whole process shares: its heap, its collections, its environment.</summary>
[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
public sealed class Alone;
