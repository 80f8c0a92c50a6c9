namespace GfpScopes;

/// <summary>The method takes a mask, but allocates inside with the full one. Only a scope restricts it.</summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Constructor)]
public sealed class IgnoresGfpMaskAttribute : Attribute;
