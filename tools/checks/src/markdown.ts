/** Reads the code and links of a Markdown page. docs/contributing.md explains the marks. */
import { readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { marked } from 'marked';

export interface CodeBlock {
  /** Counted from 1. */
  line: number;
  /** The name to save it under. */
  file: string;
  code: string;
  runs: boolean;
  /** Lines that its output must have, in this order. */
  prints: string[];
}

const EXTENSIONS: Record<string, string> = {
  ts: 'ts',
  typescript: 'ts',
  js: 'js',
  javascript: 'js',
  mjs: 'js',
  cjs: 'cjs',
};

export function codeBlocksOf(markdown: string): CodeBlock[] {
  const blocks: CodeBlock[] = [];
  let offset = 0;
  marked.walkTokens(marked.lexer(markdown), (token) => {
    if (token.type !== 'code') return;
    const [language, mark, ...more] = ((token.lang ?? '') as string).split(/\s+/);
    const extension = EXTENSIONS[language];
    if (extension === undefined) return;
    offset = markdown.indexOf(token.raw.trimStart().split('\n')[0], offset) + '```'.length;
    const line = markdown.slice(0, offset).split('\n').length;
    if (more.length > 0 || !/^(|fragment|no-run|file=[\w.-]+)$/.test(mark ?? '')) {
      throw new Error(`Line ${line}: "${token.lang}" is not marked fragment, no-run or file=NAME.`);
    }
    if (mark === 'fragment') return;
    const code: string = token.text;
    blocks.push({
      line,
      file: mark?.startsWith('file=') ? mark.slice('file='.length) : `line-${line}.${extension}`,
      code,
      runs: mark === undefined,
      prints: [...code.matchAll(/\/\/ => (.*)/g)].map((match) => match[1].trim()),
    });
  });
  return blocks;
}

/** A page's links within the repository. */
export function linksOf(markdown: string): string[] {
  const links: string[] = [];
  marked.walkTokens(marked.lexer(markdown), (token) => {
    const isLink = token.type === 'link' || token.type === 'image';
    if (isLink && !/^\w+:/.test(token.href)) links.push(token.href);
  });
  return links;
}

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(markdown: string): string[] {
  const headings = marked
    .lexer(markdown)
    .flatMap((token) => (token.type === 'heading' ? [token.text] : []));
  return headings.map((text) =>
    text
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

/** The links of a page that lead to no file, or to no heading. */
export function brokenLinksOf(page: string): string[] {
  return linksOf(readFileSync(page, 'utf8')).filter((link) => {
    const [path, anchor] = link.split('#');
    const target = path === '' ? page : join(dirname(page), path);
    if (!statSync(target, { throwIfNoEntry: false })?.isFile()) return true;
    return anchor !== undefined && !anchorsOf(readFileSync(target, 'utf8')).includes(anchor);
  });
}
