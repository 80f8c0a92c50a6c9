using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Pairs;

/// <summary>Lists what other projects that use the runtime library declare.</summary>
internal static class ForeignMembers
{
    /// <summary>Their types, and the members of those.</summary>
    public static ISymbol[] Of(SourceBodies sources) =>
    [
        .. from assembly in sources.Compilation.SourceModule.ReferencedAssemblySymbols
           where LibraryUses.IsUserOfLibrary(assembly)
           from type in assembly.GlobalNamespace.AllTypes()
           where sources.IsInSight(type)
           from member in sources.MembersOf(type).Where(each => each is not ITypeSymbol).Prepend(type)
           select member,
    ];
}
