namespace GfpScopes;

/// <summary>
/// The member allocates with the full mask, so it can enter reclaim. The analyzers work that out from source;
/// callers in other assemblies need this attribute.
/// </summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Constructor | AttributeTargets.Property)]
public sealed class MayReclaimAttribute : Attribute;
