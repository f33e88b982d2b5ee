"""A visit to the site, in which nothing may go wrong unseen."""


def watched(browser, **options):
    """A page that must raise no error and, its workers included, ask only its own server."""
    faults, asked = [], set()
    with browser.new_context(**{"viewport": {"width": 1250, "height": 1100}, **options}) as context:
        context.grant_permissions(["clipboard-read", "clipboard-write"])
        context.on("request", lambda request: asked.add(request.url))
        context.on("weberror", lambda error: faults.append(error.error))
        context.on(
            "console", lambda m: "Content Security Policy" in m.text and faults.append(m.text)
        )
        yield context.new_page()
    assert not faults
    assert any("pyodide.asm.wasm" in address for address in asked)
    assert len({a.removeprefix("blob:").split("/")[2] for a in asked if a[:5] != "data:"}) == 1


def kernel_of(explorer):
    code = (
        "from patchscape.app._worker import explorer; explorer._controller.shown.landscape.kernel"
    )
    return explorer.page.workers[0].evaluate("code => pyodide.runPython(code)", code)
