using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Rules;

namespace GfpScopes.CodeFixes.Mending;

/// <summary>The analyzer for one draft. Searching all of a project for helpers after each edit would make Fix All quadratic.</summary>
internal sealed class DraftRules
{
    private readonly Compilation _compilation;
    private readonly ImmutableArray<AdditionalText> _files;
    private readonly CancellationToken _cancellation;
    private readonly Lazy<HelperFiles> _helperFiles;
    private readonly Dictionary<SyntaxTree, CompilationRules> _byFile = [];
    private CompilationRules? _whole;

    public DraftRules(
        Compilation compilation,
        ImmutableArray<AdditionalText> files,
        CancellationToken cancellation,
        Lazy<HelperFiles>? helperFiles = null)
    {
        (_compilation, _files, _cancellation) = (compilation, files, cancellation);
        _helperFiles = helperFiles ?? new(() => new(Whole.PossibleHelpers, new(compilation)));
    }

    public CompilationRules Whole => _whole ??= new(_compilation, _files, _cancellation);

    /// <summary>For a later draft of the same project.</summary>
    public DraftRules For(Compilation edited) => new(edited, _files, _cancellation, _helperFiles);

    /// <summary>Rules that know all that some bodies of one file depend on.</summary>
    public CompilationRules At(SemanticModel model, IEnumerable<SyntaxNode> bodies)
    {
        if (_whole is not null)
            return _whole;
        SyntaxTree file = model.SyntaxTree;
        if (!_byFile.TryGetValue(file, out CompilationRules? near))
            _byFile[file] = near = new(_compilation, _files, _cancellation, _helperFiles.Value.NeededBy(file, _compilation, _cancellation));
        return bodies.Any(body => near.FollowsCallsAt(model, body, _cancellation)) ? Whole : near;
    }
}
