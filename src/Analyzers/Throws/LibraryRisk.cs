using System.Reflection;
using GfpScopes.Analyzers.Models;

namespace GfpScopes.Analyzers.Throws;

/// <summary>Rates a member whose code is not in sight.</summary>
internal static class LibraryRisk
{
    public static Risk Of(IMethodSymbol member, Behaviour behaviour) => behaviour switch
    {
        Behaviour.Harmless or Behaviour.Exits => Risk.None,
        Behaviour.Unlisted => OfUnlisted(member),
        Behaviour.Likely => Risk.Likely,
        Behaviour.Parses or Behaviour.Throws => Risk.Likelier,
        Behaviour.Io when member.MethodKind == MethodKind.UserDefinedOperator => Risk.None,
        Behaviour.Io => member.AssociatedSymbol is null ? Risk.Likeliest : Risk.Likely,
        Behaviour.Waits => Risk.Likeliest,
        _ => IsOperator(member) ? Risk.None : Risk.Unlikely,
    };

    private static Risk OfUnlisted(IMethodSymbol member)
    {
        if (member.Name == WellKnownMemberNames.ExplicitConversionName)
            return Risk.Likely;
        if (IsOperator(member))
            return Risk.None;

        // Native code tells of a failure in its result, unless the marshaller is asked to throw for it.
        if (member.GetDllImportData() is not null)
            return (member.MethodImplementationFlags & MethodImplAttributes.PreserveSig) != 0 ? Risk.Unlikely : Risk.Likely;
        bool isRoutine = member.MethodKind == MethodKind.Constructor
            || member.AssociatedSymbol is not null
            || member is { Name: "Dispose" or "DisposeAsync", Parameters.IsEmpty: true };
        return isRoutine ? Risk.Unlikely : Risk.Likely;
    }

    private static bool IsOperator(IMethodSymbol member) =>
        member.MethodKind is MethodKind.UserDefinedOperator or MethodKind.BuiltinOperator or MethodKind.Conversion;
}
