// Shows the view that the address names, and takes pictures that are dropped or pasted anywhere.
import {showCollection} from './collection.js';
import {html, show} from './dom.js';
import {showDuplicates} from './duplicates.js';
import {showPanoramas} from './panoramas.js';
import {showSearch} from './search.js';

const main = /** @type {HTMLElement} */ (document.querySelector('main'));
let leaving = new AbortController();

/** @type {File[]} by their numbers in the address, so that Back returns to an earlier one */
const uploads = [];

/** @param {File | undefined} file */
function searchFor(file) {
  if (file) {
    location.hash = `#/search?upload=${uploads.push(file) - 1}`;
  }
}

function route() {
  leaving.abort();
  leaving = new AbortController();
  const {signal} = leaving;
  const [name, rest] = location.hash.slice('#/'.length).split('?');
  const parameters = new URLSearchParams(rest);
  const view = name === 'duplicates' || name === 'panoramas' ? name : 'search';
  main.dataset.view = view;
  document.title = `${view[0].toUpperCase()}${view.slice(1)} · Gyre`;
  for (const link of document.querySelectorAll('nav a')) {
    link.ariaCurrent = link.getAttribute('data-view') === view ? 'page' : null;
  }

  const place = html('div', {class: 'stack'});
  show(main, place);
  const upload = uploads[Number(parameters.get('upload') ?? NaN)];
  if (view === 'duplicates') {
    showDuplicates(place, parameters, signal);
  } else if (view === 'panoramas') {
    showPanoramas(place, parameters, signal);
  } else if (upload || parameters.has('id')) {
    showSearch(place, upload ?? Number(parameters.get('id')), parameters, signal);
  } else {
    showCollection(place, searchFor, signal);
  }
}

addEventListener('hashchange', () => {
  route();
  main.focus();
  scrollTo(0, 0);
});
addEventListener('paste', event => searchFor(event.clipboardData?.files[0]));
addEventListener('dragover', event => {
  if (event.dataTransfer?.types.includes('Files')) {
    event.preventDefault();
    document.body.classList.add('receiving');
  }
});
addEventListener('dragleave', () => document.body.classList.remove('receiving'));
addEventListener('drop', event => {
  event.preventDefault();
  document.body.classList.remove('receiving');
  searchFor(event.dataTransfer?.files[0]);
});
route();
