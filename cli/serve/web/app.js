// Shows the view that the address names, and takes pictures that are dropped or pasted anywhere.
import {readAddress} from './address.js';
import {showCollection} from './collection.js';
import {changesOnlyDialog} from './dialogs.js';
import {html, show} from './dom.js';
import {showDuplicates} from './duplicates.js';
import {showPanoramas} from './panoramas.js';
import {enterStep, restorePlace, savePlace} from './places.js';
import {showSearch} from './search.js';
import {searchFor} from './upload.js';
import {dropOldUploads} from './upload_store.js';

const main = /** @type {HTMLElement} */ (document.querySelector('main'));
let leaving = new AbortController();

function route() {
  leaving.abort();
  leaving = new AbortController();
  const {signal} = leaving;
  const {name, parameters} = readAddress();
  const view = name === 'duplicates' || name === 'panoramas' ? name : 'search';
  main.dataset.view = view;
  document.title = `${view[0].toUpperCase()}${view.slice(1)} · Gyre`;
  for (const link of document.querySelectorAll('nav a')) {
    link.ariaCurrent = link.getAttribute('data-view') === view ? 'page' : null;
  }

  const place = html('div', {class: 'stack'});
  show(main, place);
  enterStep();
  if (view === 'duplicates') {
    showDuplicates(place, parameters, signal);
  } else if (view === 'panoramas') {
    showPanoramas(place, parameters, signal);
  } else if (parameters.has('upload') || parameters.has('id')) {
    showSearch(place, parameters, signal);
  } else {
    showCollection(place, parameters, signal);
  }
  restorePlace(main, signal);
}

history.scrollRestoration = 'manual';
addEventListener('hashchange', event => {
  if (!changesOnlyDialog(event)) {
    savePlace(main);
    route();
    main.focus();
    scrollTo(0, 0);
  }
});
addEventListener('pagehide', () => savePlace(main));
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
dropOldUploads();
