using GfpScopes.Analyzers.Masks;
using GfpScopes.CodeFixes.Editing;
using Microsoft.CodeAnalysis.Operations;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>Writes out a mask that a call leaves to its parameter's default, so that it can be mended like any other.</summary>
internal static class OmittedMask
{
    public static IEnumerable<Plan> Plans(FixContext context, ArgumentListSyntax list)
    {
        ImmutableArray<IArgumentOperation> arguments = context.Model.GetOperation(list.Parent!, context.Cancellation) switch
        {
            IInvocationOperation call => call.Arguments,
            IObjectCreationOperation creation => creation.Arguments,
            _ => ImmutableArray<IArgumentOperation>.Empty,
        };
        IParameterSymbol[] omitted =
        [
            .. arguments.Where(argument => argument.ArgumentKind == ArgumentKind.DefaultValue)
                .Select(argument => argument.Parameter!)
                .Where(parameter => RuntimeApi.IsMask(parameter.Type)),
        ];
        if (omitted is not [{ HasExplicitDefaultValue: true } mask] || NameOf(mask.ExplicitDefaultValue) is not { } value)
            return [];

        var edit = new SourceEdit(list);
        string separator = list.Arguments.Count == 0 ? "" : ", ";
        int end = list.Arguments.Count == 0 ? list.OpenParenToken.Span.End : list.Arguments.Span.End;
        edit.Insert(end, $"{separator}{Names.Of(mask)}: {RuntimeApi.TypeName("Gfp", context.Model, list)}.{value}");
        return [context.Prepare(edit)];
    }

    private static string? NameOf(object? mask) => mask switch
    {
        (int)MaskBits.Reclaim => RuntimeApi.NoIo,
        (int)(MaskBits.Reclaim | MaskBits.Io) => RuntimeApi.NoFs,
        _ => null,
    };
}
